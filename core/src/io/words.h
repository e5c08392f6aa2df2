// Reading decoded text by lines, words and numbers, with errors that name the line. None of it
// depends on the locale.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "rubbersheet/points.h"

namespace rubbersheet {

/// The part of leading_space() that deals with characters beyond ASCII.
std::size_t leading_wide_space(std::string_view text);

/// The size in bytes of the first character of `text` if that is white space, and otherwise 0.
/// No-break and other Unicode spaces count.
inline std::size_t leading_space(std::string_view text) {
  if (text.empty()) return 0;
  if ((text[0] & 0x80) != 0) return leading_wide_space(text);
  return text[0] == ' ' || (text[0] >= '\t' && text[0] <= '\r') ? 1 : 0;
}

std::string_view trimmed(std::string_view text);
/// Only ASCII letters change.
std::string lower_case(std::string_view text);

/// Splits at white space and at any of the characters in `also`. No word is empty.
std::vector<std::string_view> split_words(std::string_view text, std::string_view also = "");

/// A cursor over the lines of a text, trimmed. It skips blank lines and those that start with `#`.
class Lines {
 public:
  explicit Lines(std::string_view text) : rest_(text) {}

  /// Moves to the next line, or to the first. False at the end.
  bool next();
  std::string_view text() const { return line_; }
  int number() const { return number_; }

  /// The value of a line such as `LM=12` or `n_points: 68`. `key` is in lower case.
  std::optional<std::string_view> value_of(std::string_view key) const;
  /// The whole number in `word`, up to limits::kPairs. Fails, naming this line, if it is anything
  /// else.
  std::size_t count_in(std::string_view word) const;
  /// This line as `x y`, read as point_in() does. Fails if it is anything else.
  std::optional<Point> point() const;

 private:
  std::string_view rest_;
  std::string_view line_;
  int number_ = 0;
};

/// A coordinate with a decimal point or comma, for formats that never put commas between numbers.
double coordinate_in(std::string_view word, int line);
/// Two such coordinates. Empty if both words mark the point as missing.
std::optional<Point> point_in(std::string_view x, std::string_view y, int line);

/// True if `word` is one of those in `list`, which has single spaces between them.
bool is_among(std::string_view word, std::string_view list);

/// True for NaN, NA, n/a and the like, which stand for a coordinate that has not been placed.
bool is_missing(std::string_view word);

/// True if `text` starts with a spreadsheet's error value, such as #DIV/0!, which must not be taken
/// for a comment.
bool starts_with_cell_error(std::string_view text);

/// Puts an apostrophe before a name that a spreadsheet would run as a formula, or would trim.
std::string escaped_for_spreadsheet(const std::string& name);
/// Undoes escaped_for_spreadsheet().
std::string unescaped_name(const std::string& cell);

/// `word`, short and printable enough to quote in a message.
std::string excerpt(std::string_view word);

/// Fails with `reason`, saying on which line it arose.
[[noreturn]] void fail_at(int line, const std::string& reason, Code code = error_codes::kBadPoints);

/// The reason for refusing points that have depth, which many formats can hold.
std::string three_dimensional_message();

/// Returns `value`, which was parsed from `word`. Fails if it is empty or past limits::kCoordinate.
double checked_coordinate(std::optional<double> value, std::string_view word, int line);

/// A weight as files write it: a number, or "exact".
double parse_weight(std::string_view word, int line);
std::string weight_text(double weight);

/// `x,y`, with enough digits to read back exactly.
std::string exact_point_text(Point p);

/// A point, or none if it has not been placed. Fails if only one coordinate is given.
std::optional<Point> point_of(std::optional<double> x, std::optional<double> y, int line);
/// A pair in which either side may be not yet placed.
Pair pair_of(std::optional<Point> source, std::optional<Point> target);

}  // namespace rubbersheet
