#include "io/words.h"

#include <bit>
#include <cmath>

#include "base/failure.h"
#include "base/limits.h"

namespace rubbersheet {

namespace {

// The apostrophe is here so that a name that begins with one survives.
bool needs_guard(std::string_view name) {
  return !name.empty() &&
         (std::string_view("=+-@'").find(name[0]) != name.npos || leading_space(name) > 0);
}

}  // namespace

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

bool is_utf8(std::string_view text) {
  for (std::size_t i = 0; i < text.size();) {
    const auto lead = static_cast<unsigned char>(text[i++]);
    if (lead < 0x80) continue;
    const int extra = std::countl_one(lead) - 1;
    if (extra < 1 || extra > 3 || text.size() - i < static_cast<std::size_t>(extra)) return false;
    char32_t c = lead & (0x3F >> extra);
    for (int k = 0; k < extra; ++k, ++i) {
      if ((text[i] & 0xC0) != 0x80) return false;
      c = c << 6 | (text[i] & 0x3F);
    }
    const char32_t least = extra == 1 ? 0x80 : extra == 2 ? 0x800 : 0x10000;
    if (c < least || c > 0x10FFFF || (c >= 0xD800 && c < 0xE000)) return false;
  }
  return true;
}

std::string guarded_name(const std::string& name) { return needs_guard(name) ? '\'' + name : name; }

std::string unguarded_name(const std::string& cell) {
  return cell.starts_with('\'') && needs_guard(std::string_view(cell).substr(1)) ? cell.substr(1)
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

void ask_for_option(const char* option, Code code, std::string reason,
                    std::vector<Suggestion> suggestions) {
  throw Failure({.message = std::move(reason),
                 .option = option,
                 .suggestions = std::move(suggestions),
                 .code = code});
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

void check_text_size(std::size_t bytes) {
  if (bytes > limits::kTextBytes) {
    fail(error_code::kTooLarge,
         message("The points take more than {0} MiB. Use fewer pairs or fewer digits.",
                 limits::kTextBytes >> 20));
  }
}

}  // namespace rubbersheet
