// Small pieces of text handling that every reader shares. All of it ignores the locale.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "rubbersheet/points.h"

namespace rubbersheet {

std::size_t leading_wide_space(std::string_view text);

/// The bytes of white space that `text` starts with: one character's, no-break spaces included.
inline std::size_t leading_space(std::string_view text) {
  if (text.empty()) return 0;
  if ((text[0] & 0x80) != 0) return leading_wide_space(text);
  return text[0] == ' ' || (text[0] >= '\t' && text[0] <= '\r') ? 1 : 0;
}

std::string_view trimmed(std::string_view text);
/// Only ASCII letters change.
std::string lower_case(std::string_view text);

/// Split at white space and at any of `also`.
std::vector<std::string_view> split_words(std::string_view text, std::string_view also = "");

/// The lines that are neither blank nor comments, trimmed.
class Lines {
 public:
  explicit Lines(std::string_view text) : rest_(text) {}

  /// False at the end.
  bool next();
  std::string_view text() const { return line_; }
  int number() const { return number_; }

  /// The value of a line such as `LM=12` or `n_points: 68`. `key` is in lower case.
  std::optional<std::string_view> value_of(std::string_view key) const;
  /// These fail, naming the line, if it holds anything else.
  std::size_t count_in(std::string_view word) const;
  /// Empty if it is marked as missing.
  std::optional<Point> point() const;

 private:
  std::string_view rest_;
  std::string_view line_;
  int number_ = 0;
};

/// For formats that never put commas between numbers, so a comma can only be a decimal one.
double coordinate_in(std::string_view word, int line);
/// Likewise. Empty if both words mark it as missing.
std::optional<Point> point_in(std::string_view x, std::string_view y, int line);

/// True if `word` is one of those in `list`, which has single spaces between them.
bool is_among(std::string_view word, std::string_view list);

/// True for NaN, NA, n/a and the like, which stand for a coordinate that has not been placed.
bool is_missing(std::string_view word);

/// True if `text` starts with the likes of #DIV/0!, which must not pass for a comment.
bool starts_with_cell_error(std::string_view text);

/// A name that no spreadsheet can take for a formula, and the way back.
std::string guarded_name(const std::string& name);
std::string unguarded_name(const std::string& cell);

/// `word`, short and printable enough to quote in a message.
std::string excerpt(std::string_view word);

/// Fails with `reason`, saying on which line it arose.
[[noreturn]] void fail_at(int line, const std::string& reason, Code code = error_code::kBadPoints);

/// `value`, read from `word`, if it can be a coordinate. Fails otherwise.
double checked_coordinate(std::optional<double> value, std::string_view word, int line);

/// A weight as files write it: a number, or "exact".
double parse_weight(std::string_view word, int line);
std::string weight_text(double weight);

/// A point, or none if it has not been placed. Fails if only one coordinate is given.
std::optional<Point> point_of(std::optional<double> x, std::optional<double> y, int line);
Pair pair_of(std::optional<Point> source, std::optional<Point> target);

}  // namespace rubbersheet
