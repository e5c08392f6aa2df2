#include "io/lines.h"

#include <array>

#include "base/failure.h"
#include "base/limits.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

constexpr auto kWideSpaces =
    std::to_array<std::string_view>({"\u00A0", "\u202F", "\u2009", "\u200B", "\u3000"});

}  // namespace

std::size_t leading_wide_space(std::string_view text) {
  for (const std::string_view space : kWideSpaces) {
    if (text.starts_with(space)) return space.size();
  }
  return 0;
}

std::string_view trimmed(std::string_view text) {
  while (const std::size_t size = leading_space(text)) text.remove_prefix(size);
  for (std::size_t size = 1; size <= std::min<std::size_t>(3, text.size()); ++size) {
    if (leading_space(text.substr(text.size() - size)) == size) {
      text.remove_suffix(size);
      size = 0;
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::vector<std::string_view> split_words(std::string_view text, std::string_view also) {
  std::vector<std::string_view> words;
  std::size_t start = 0;
  for (std::size_t i = 0; i <= text.size();) {
    const std::size_t gap = i == text.size() || std::ranges::count(also, text[i]) > 0
                                ? 1
                                : leading_space(text.substr(i));
    if (gap > 0 && i > start) words.push_back(text.substr(start, i - start));
    i += std::max<std::size_t>(gap, 1);
    if (gap > 0) start = i;
  }
  return words;
}

bool Lines::next() {
  while (!rest_.empty()) {
    const std::size_t end = std::min(rest_.find('\n'), rest_.size());
    line_ = trimmed(rest_.substr(0, end));
    rest_.remove_prefix(std::min(end + 1, rest_.size()));
    ++number_;
    if (!line_.empty() && line_[0] != '#') return true;
  }
  line_ = {};
  return false;
}

std::optional<std::string_view> Lines::value_of(std::string_view key) const {
  if (lower_case(line_.substr(0, key.size())) != key) return std::nullopt;
  const std::string_view rest = trimmed(line_.substr(key.size()));
  if (!rest.starts_with('=') && !rest.starts_with(':')) return std::nullopt;
  return trimmed(rest.substr(1));
}

std::size_t Lines::count_in(std::string_view word) const {
  const double count = parse_number(word).value_or(-1);
  if (!(count >= 0 && count <= limits::kPairs) || count != std::floor(count)) {
    fail_at(number_, message("“{0}” should be a whole number from 0 to {1}.", excerpt(word),
                             limits::kPairs));
  }
  return static_cast<std::size_t>(count);
}

std::optional<Point> Lines::point() const {
  const std::vector<std::string_view> words = split_words(line_);
  if (words.size() != 2) {
    fail_at(number_, message("“{0}” should be two numbers, x and y.", excerpt(line_)));
  }
  return point_in(words[0], words[1], number_);
}

double coordinate_in(std::string_view word, int line) {
  std::string plain(word);
  std::ranges::replace(plain, ',', '.');
  return checked_coordinate(parse_number(plain), word, line);
}

std::optional<Point> point_in(std::string_view x, std::string_view y, int line) {
  const auto coordinate = [line](std::string_view word) {
    return is_missing(word) ? std::nullopt : std::optional(coordinate_in(word, line));
  };
  const std::optional<double> first = coordinate(x);
  return point_of(first, coordinate(y), line);
}

}  // namespace rubbersheet
