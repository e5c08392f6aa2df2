#include "match/kept_pairs.h"

#include <gtest/gtest.h>

namespace rubbersheet::test {
namespace {

std::vector<Pair> grid_of_pairs(int columns, Point start) {
  std::vector<Pair> pairs;
  for (int x = 0; x < columns; ++x) {
    for (int y = 0; y < 5; ++y) {
      const Point target = start + Point{20.0 * x, 20.0 * y};
      pairs.push_back({2 * target, target});
    }
  }
  return pairs;
}

TEST(KeptPairs, ASecondSearchOnlyFillsGaps) {
  std::vector<Pair> kept = grid_of_pairs(4, {});
  kept[7].enabled = false;
  EXPECT_EQ(kept_and_new({}, kept), kept);
  EXPECT_EQ(kept_and_new(kept, grid_of_pairs(4, {10, 10})), kept);
  const std::vector<Pair> wider = kept_and_new(kept, grid_of_pairs(6, {1, 1}));
  ASSERT_EQ(wider.size(), 30U);
  EXPECT_TRUE(std::equal(kept.begin(), kept.end(), wider.begin()));
}

TEST(KeptPairs, AWrongOrHalfPlacedPairKeepsNoFoundOneOut) {
  const std::vector<Pair> kept{{{300, 300}, {20, 20}},
                               {.source = {}, .target = {}, .has_target = false}};
  EXPECT_EQ(kept_and_new(kept, grid_of_pairs(4, {})).size(), 22U);
}

TEST(KeptPairs, FoundOnesOutweighKnownOnesByTheRatioOfTheirVariances) {
  const auto weight_beside = [](const std::vector<Match>& known) {
    Matching found{.pairs = grid_of_pairs(4, {}), .error = 0.1};
    weigh_against_known(known, found);
    return found.pairs[0].weight;
  };
  EXPECT_NEAR(weight_beside({{{10, 10}, {23, 20}}}), 900, 1e-3);
  EXPECT_NEAR(weight_beside({{{10, 10}, {23, 20}, 5}}), 4500, 1e-3);
  EXPECT_EQ(weight_beside({{{10, 10}, {23, 20}, kExact}}), 1);
  std::vector<Match> earlier(8, {{30, 30}, {60, 60}, 900});
  earlier.push_back({{10, 10}, {23, 20}});
  EXPECT_EQ(weight_beside(earlier), 900);
}

}  // namespace
}  // namespace rubbersheet::test
