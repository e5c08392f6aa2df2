#include "rubbersheet/message.h"

#include <libintl.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>

#include "base/c_numbers.h"

namespace rubbersheet {
namespace {

#if defined(__cpp_lib_to_chars) || defined(_WIN32)
using std::from_chars;

template <class... Format>
std::string number_text(double value, Format... format) {
  std::array<char, 400> text{};  // Holds the largest double written out in full.
  const auto end = std::to_chars(text.data(), text.data() + text.size(), value, format...);
  return {text.data(), end.ptr};
}
#else
using c_numbers::from_chars;

template <class... Format>
std::string number_text(double value, Format... format) {
  return c_numbers::text(value, format...);
}
#endif

}  // namespace

const char* version() { return RUBBERSHEET_VERSION; }

const char* translate(const char* english) { return dgettext(kTextDomain, english); }

const char* translate(const char* one, const char* many, std::size_t count) {
  return dngettext(kTextDomain, one, many, count);
}

std::string exact_text(double value) {
  const bool plain = std::abs(value) >= 1e-5 && std::abs(value) < 1e15;
  return plain ? number_text(value, std::chars_format::fixed) : number_text(value);
}

std::string rounded_text(double value, int digits) {
  if (std::abs(value) >= std::pow(10, digits - 1) && std::abs(value) < 1e12) {
    return fixed_text(value, 0);
  }
  return number_text(value, std::chars_format::general, digits);
}

std::string fixed_text(double value, int places) {
  return number_text(value, std::chars_format::fixed, places);
}

std::optional<double> parse_number(std::string_view word) {
  // Word processors turn a hyphen into a minus sign or a dash.
  const bool is_ascii = std::ranges::all_of(word, [](char c) { return (c & 0x80) == 0; });
  for (const std::string_view dash : {"\u2212", "\u2013"}) {
    const std::size_t at = !is_ascii && word.size() < 100 ? word.find(dash) : word.npos;
    if (at != word.npos) return parse_number(std::string(word).replace(at, dash.size(), 1, '-'));
  }
  if (word.starts_with('+') && !word.starts_with("+-")) word.remove_prefix(1);
  double value = 0;
  const char* end = word.data() + word.size();
  const auto [stop, error] = from_chars(word.data(), end, value);
  if (stop != end || error == std::errc::invalid_argument) return std::nullopt;
  if (error == std::errc::result_out_of_range) {
    const bool tiny = word.find("e-") != word.npos || word.find("E-") != word.npos;
    return tiny ? 0 : std::numeric_limits<double>::max();
  }
  return value;
}

std::string fill_blanks(std::string_view pattern, std::initializer_list<std::string> values) {
  std::string text;
  for (std::size_t i = 0; i < pattern.size(); ++i) {
    if (pattern[i] == '{' && i + 2 < pattern.size() && pattern[i + 2] == '}') {
      const auto index = static_cast<std::size_t>(pattern[i + 1] - '0');
      if (index < values.size()) {
        text += values.begin()[index];
        i += 2;
        continue;
      }
    }
    text += pattern[i];
  }
  return text;
}

}  // namespace rubbersheet
