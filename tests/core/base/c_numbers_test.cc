// The standard library is the reference, where it has these functions.
#include "base/c_numbers.h"

#include <gtest/gtest.h>

#include <array>
#include <bit>
#include <cmath>
#include <random>

#if defined(__cpp_lib_to_chars) && !defined(_WIN32)

namespace rubbersheet {
namespace {

template <class... Format>
void expect_standard_text(double value, Format... format) {
  std::array<char, 400> text{};
  const auto end = std::to_chars(text.data(), text.data() + text.size(), value, format...);
  EXPECT_EQ(c_numbers::text(value, format...), std::string(text.data(), end.ptr));
}

TEST(CNumbers, AreWrittenAsByToChars) {
  std::mt19937_64 random(1);
  std::vector<double> values{0, -0.0, 0.1, 0.5, 2.5, 1e4, 1e5, 1e-5, 1e23, 5e-324, INFINITY, NAN};
  for (int i = 0; i < 300; ++i) {
    values.push_back(std::bit_cast<double>(random()));
    values.push_back(std::uniform_real_distribution(-4000.0, 4000.0)(random));
    values.push_back(static_cast<double>(random() % 1'000'000) / 1000);
  }
  for (const double value : values) {
    expect_standard_text(value);
    expect_standard_text(value, std::chars_format::fixed);
    expect_standard_text(value, std::chars_format::fixed, 0);
    expect_standard_text(value, std::chars_format::fixed, 2);
    expect_standard_text(value, std::chars_format::general, 4);
  }
}

TEST(CNumbers, AreReadAsByFromChars) {
  for (const std::string_view word :
       {"",      "-",      ".",      "1",   "-1.5",      ".5",     "5.",   "1,5",
        "+1",    " 1",     "1 ",     "1e",  "1e+3",      "1E-3px", "0x10", "-0x1p3",
        "1e999", "1e-999", "1e-310", "inf", "-Infinity", "nan",    "nano", "e5"}) {
    const char* last = word.data() + word.size();
    double ours = 7;
    double theirs = 7;
    const auto [stop, error] = c_numbers::from_chars(word.data(), last, ours);
    const auto expected = std::from_chars(word.data(), last, theirs);
    EXPECT_EQ(stop - word.data(), expected.ptr - word.data()) << word;
    EXPECT_EQ(error, expected.ec) << word;
    EXPECT_TRUE(ours == theirs || (std::isnan(ours) && std::isnan(theirs))) << word;
  }
}

}  // namespace
}  // namespace rubbersheet

#endif
