// Translated messages with numbered blanks, and numbers that read the same in every locale.
#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>

#include "rubbersheet/export.h"

namespace rubbersheet {

inline constexpr const char* kTextDomain = "rubbersheet";

/// The library's version, such as "0.1.0".
RUBBERSHEET_API const char* version();

/// Finds the message catalogues: near the file that holds the library, in the user's data folder,
/// or else under the prefix that it was built for. The program's locale picks the language.
RUBBERSHEET_API void use_translations();

RUBBERSHEET_API const char* translate(const char* english);
RUBBERSHEET_API const char* translate(const char* one, const char* many, std::size_t count);

/// Marks a string for translation where it is defined, to be translated where it is shown.
constexpr const char* translatable(const char* english) { return english; }

/// The shortest text that reads back as exactly `value`.
RUBBERSHEET_API std::string exact_text(double value);
/// `value` to so many significant digits.
RUBBERSHEET_API std::string rounded_text(double value, int digits = 4);
/// `value` to so many decimal places.
RUBBERSHEET_API std::string fixed_text(double value, int places);

/// The number that all of `word` spells, NaN and infinities included.
RUBBERSHEET_API std::optional<double> parse_number(std::string_view word);

/// Replaces {0}, {1}, ... in `pattern`.
RUBBERSHEET_API std::string fill_blanks(std::string_view pattern,
                                        std::initializer_list<std::string> values);

template <class T>
std::string blank_text(const T& value) {
  if constexpr (std::is_floating_point_v<T>) {
    return rounded_text(value);
  } else if constexpr (std::is_integral_v<T>) {
    return std::to_string(value);
  } else {
    return std::string(value);
  }
}

/// Translates `english` and fills its blanks.
template <class... Values>
std::string message(const char* english, const Values&... values) {
  return fill_blanks(translate(english), {blank_text(values)...});
}

/// The same with a plural. The count fills {0}.
template <class... Values>
std::string counted(const char* one, const char* many, std::size_t count, const Values&... values) {
  return fill_blanks(translate(one, many, count), {blank_text(count), blank_text(values)...});
}

}  // namespace rubbersheet
