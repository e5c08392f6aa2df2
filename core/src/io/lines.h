// Walking through decoded text by lines and words.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "rubbersheet/geometry.h"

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

}  // namespace rubbersheet
