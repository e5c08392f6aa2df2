// std::to_chars and std::from_chars for doubles, by way of the C library. Apple's C++ library has
// the first only from macOS 13.3, and the second later still. Like them, these ignore the locale.
#pragma once

#include <charconv>
#include <string>

namespace rubbersheet::c_numbers {

std::string text(double value, std::chars_format format, int precision);
/// With the fewest digits that read back as `value`. `format` is fixed or scientific.
std::string text(double value, std::chars_format format);
/// The shorter of those two.
std::string text(double value);

std::from_chars_result from_chars(const char* first, const char* last, double& value);

}  // namespace rubbersheet::c_numbers
