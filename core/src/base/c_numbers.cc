#include "base/c_numbers.h"

#include <algorithm>
#include <cerrno>
#include <clocale>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <limits>

#ifdef __APPLE__
#include <xlocale.h>
#endif

// Windows has no uselocale, and no need of this file.
#ifndef _WIN32

namespace rubbersheet::c_numbers {
namespace {

// For this thread, and while it lives.
class InCLocale {
 public:
  InCLocale() {
    static const locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);
    before_ = uselocale(plain);
  }
  InCLocale(const InCLocale&) = delete;
  InCLocale& operator=(const InCLocale&) = delete;
  ~InCLocale() { uselocale(before_); }

 private:
  locale_t before_;
};

std::string shortest_scientific(double value) {
  const InCLocale locale;
  for (int places = 0;; ++places) {
    std::string digits = text(value, std::chars_format::scientific, places);
    if (places + 1 == std::numeric_limits<double>::max_digits10 ||
        std::strtod(digits.c_str(), nullptr) == value) {
      return digits;
    }
  }
}

}  // namespace

std::string text(double value, std::chars_format format, int precision) {
  const InCLocale locale;
  const char* pattern = format == std::chars_format::fixed        ? "%.*f"
                        : format == std::chars_format::scientific ? "%.*e"
                                                                  : "%.*g";
  std::string digits(std::snprintf(nullptr, 0, pattern, precision, value), 0);
  std::snprintf(digits.data(), digits.size() + 1, pattern, precision, value);
  return digits;
}

std::string text(double value, std::chars_format format) {
  std::string digits = shortest_scientific(value);
  if (format == std::chars_format::scientific || !std::isfinite(value)) return digits;
  const std::size_t point = digits.find('.');
  const std::size_t exponent = digits.find('e');
  const int places = point == digits.npos ? 0 : static_cast<int>(exponent - point - 1);
  return text(value, format, std::max(0, places - std::stoi(digits.substr(exponent + 1))));
}

std::string text(double value) {
  return std::min(text(value, std::chars_format::fixed), text(value, std::chars_format::scientific),
                  [](const auto& a, const auto& b) { return a.size() < b.size(); });
}

std::from_chars_result from_chars(const char* first, const char* last, double& value) {
  // strtod also takes leading blanks, a plus sign and hexadecimal numbers.
  const std::string word(first,
                         std::find_if(first, last, [](char c) { return c == 'x' || c == 'X'; }));
  if (word.find_first_of("+ \t\n\v\f\r") == 0) return {first, std::errc::invalid_argument};
  const InCLocale locale;
  char* end = nullptr;
  errno = 0;
  const double read = std::strtod(word.c_str(), &end);
  if (end == word.c_str()) return {first, std::errc::invalid_argument};
  const char* stop = first + (end - word.c_str());
  if (errno == ERANGE && (read == 0 || std::isinf(read)))
    return {stop, std::errc::result_out_of_range};
  value = read;
  return {stop, {}};
}

}  // namespace rubbersheet::c_numbers

#endif
