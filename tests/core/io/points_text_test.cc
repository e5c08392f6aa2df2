#include <gtest/gtest.h>

#include "support/samples.h"

namespace rubbersheet::test {
namespace {

TEST(PointsText, SeparatorsAndCommentsMeanNothing) {
  const std::vector<Pair> expected{{{1, 2}, {3, 4}}, {{-5.5, 60}, {0.07, 8}}};
  for (const char* text : {"1,2 3,4 -5.5,60 0.07,8", "1 2 3 4;-5.5 6e1 7E-2 +8;",
                           "\xEF\xBB\xBF# 9 9\r\n1,\t2,3\r4 # 9\r-5.5, 60., .07, 8\n\n"}) {
    EXPECT_EQ(pairs_of(text), expected) << text;
  }
  EXPECT_TRUE(pairs_of(" # nothing\n").empty());
}

TEST(PointsText, PairsTakeANameAWeightAndAState) {
  const auto pairs =
      pairs_of("1,2 3,4 name=\"a, #b\" weight=2.5 off\n5,6 ?,? name=tip weight=exact");
  EXPECT_EQ(pairs[0], (Pair{{1, 2}, {3, 4}, "a, #b", false, 2.5}));
  EXPECT_EQ(pairs[1], (Pair{{5, 6}, {}, "tip", true, kExact, true, false}));
}

TEST(PointsText, RoundTripsExactly) {
  Random random(1);
  std::vector<Pair> pairs{{{1e-300, -1e8}, {0.1 + 0.2, 1.0 / 3}, "é \"q\" \\ \n\r#", false, 0.3},
                          {{}, {1, 1}, "", true, kExact, false, true}};
  for (int i = 0; i < 1000; ++i) {
    pairs.push_back({random.jitter(std::pow(10, i % 16 - 8)), random.jitter(1e4)});
  }
  EXPECT_EQ(pairs_of(format_points(pairs)), pairs);
}

TEST(PointsText, ErrorsNameTheLineAndTheCause) {
  for (const auto& [text, expected] : std::vector<std::pair<std::string, std::string>>{
           {"1 2 3 4\n5 6 7\n\n", "line 2: pair 2 has only 3 numbers"},
           {"1 2\r\n3 4px", "line 2: “4px” is not a number"},
           {"1 2 3 nan", "“nan” is not a usable coordinate"},
           {"1 2 3 -inf", "“-inf” is not a usable coordinate"},
           {"1 2 3 1e300", "“1e300” is not a usable coordinate"},
           {"1 2 3 1e999", "“1e999” is not a usable coordinate"},
           {"1 2 off 3 4", "must follow a pair"},
           {"1 2 3 4 weight=0", "the weight “0”"},
           {"1 2 3 4 name=\"x\n", "no closing quotation mark"},
           {"1 ? 3 4", "only one of its two coordinates"}}) {
    EXPECT_PRED2(contains, error_of(parse_points(text)), expected);
  }
}

}  // namespace
}  // namespace rubbersheet::test
