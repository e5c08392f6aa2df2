#include "io/words.h"

#include <array>
#include <cmath>

#include "base/failure.h"
#include "base/limits.h"

namespace rubbersheet {
namespace {

constexpr auto kWideSpaces =
    std::to_array<std::string_view>({"\u00A0", "\u202F", "\u2009", "\u200B", "\u3000"});

// A name that itself begins with an apostrophe gets another, so that it reads back unchanged.
bool needs_apostrophe(std::string_view name) {
  return !name.empty() &&
         (std::string_view("=+-@'").find(name[0]) != name.npos || leading_space(name) > 0);
}

}  // namespace

std::size_t leading_wide_space(std::string_view text) {
  for (const std::string_view space : kWideSpaces) {
    if (text.starts_with(space)) return space.size();
  }
  return 0;
}

std::string_view trimmed(std::string_view text) {
  while (const std::size_t size = leading_space(text)) text.remove_prefix(size);
  // A space takes up to three bytes. After removing one, start again with the shortest.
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

bool is_among(std::string_view word, std::string_view list) {
  for (std::size_t start = 0; start < list.size();) {
    const std::size_t end = std::min(list.find(' ', start), list.size());
    if (list.substr(start, end - start) == word) return true;
    start = end + 1;
  }
  return false;
}

bool is_missing(std::string_view word) {
  return !word.empty() && word.size() <= 4 &&
         is_among(lower_case(word), "? na n/a #n/a #nv <na> nan -nan null none");
}

bool starts_with_cell_error(std::string_view text) {
  if (text.starts_with("#N/A")) return true;
  const std::size_t end = text.substr(0, 12).find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ/0", 1);
  const std::string_view after = end == text.npos ? "" : text.substr(end, 2);
  return text.starts_with('#') && end > 3 && after.size() == 2 &&
         (after[0] == '!' || after[0] == '?') &&
         std::string_view(",;\t").find(after[1]) != text.npos;
}

std::string escaped_for_spreadsheet(const std::string& name) {
  return needs_apostrophe(name) ? '\'' + name : name;
}

std::string unescaped_name(const std::string& cell) {
  return cell.starts_with('\'') && needs_apostrophe(std::string_view(cell).substr(1))
             ? cell.substr(1)
             : cell;
}

std::string excerpt(std::string_view word) {
  constexpr std::size_t kLongest = 40;
  std::string text;
  for (const char c : word) {
    const auto byte = static_cast<unsigned char>(c);
    const bool starts_character = (byte & 0xC0) != 0x80;
    if (text.size() >= kLongest && starts_character) return text + "…";
    text += byte < 0x20 || byte == 0x7F ? ' ' : c;
  }
  return text;
}

void fail_at(int line, const std::string& reason, Code code) {
  fail(code, message("line {0}: {1}", line, reason));
}

std::string three_dimensional_message() {
  return message("these landmarks are three-dimensional.");
}

double checked_coordinate(std::optional<double> value, std::string_view word, int line) {
  if (!value) fail_at(line, message("“{0}” is not a number.", excerpt(word)));
  if (!(std::abs(*value) <= limits::kCoordinate)) {
    fail_at(line, message("“{0}” is not a usable coordinate. Coordinates must lie within ±{1}.",
                          excerpt(word), limits::kCoordinate));
  }
  return *value;
}

double parse_weight(std::string_view word, int line) {
  if (word == "exact") return kExact;
  const double weight = parse_number(word).value_or(0);
  if (!(weight >= 1 / limits::kWeight && weight <= limits::kWeight)) {
    fail_at(line, message("the weight “{0}” must be “exact” or a number from {1} to {2}.",
                          excerpt(word), 1 / limits::kWeight, limits::kWeight));
  }
  return weight;
}

std::string weight_text(double weight) { return weight == kExact ? "exact" : exact_text(weight); }

std::string exact_point_text(Point p) { return exact_text(p.x) + ',' + exact_text(p.y); }

std::optional<Point> point_of(std::optional<double> x, std::optional<double> y, int line) {
  if (x && y) return Point{*x, *y};
  if (x || y) fail_at(line, message("a point has only one of its two coordinates."));
  return std::nullopt;
}

Pair pair_of(std::optional<Point> source, std::optional<Point> target) {
  return {.source = source.value_or(Point{}),
          .target = target.value_or(Point{}),
          .has_source = source.has_value(),
          .has_target = target.has_value()};
}

}  // namespace rubbersheet
