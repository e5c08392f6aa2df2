#include <gtest/gtest.h>

#include "rubbersheet/inspect.h"
#include "support/samples.h"

namespace rubbersheet::test {
namespace {

constexpr Rect kFrame{0, 0, 400, 300};
constexpr const char* kFixedCorners = "0,0 0,0  400,0 400,0  0,300 0,300  400,300 400,300 ";

std::vector<Pair> passing() {
  return pairs_of(kFixedCorners + std::string("150,130 250,130  250,170 150,170"));
}

double least_determinant(const Warp& warp, double orientation = 1) {
  double least = 1e300;
  for (int y = -40; y <= 340; y += 2) {
    for (int x = -40; x <= 440; x += 2) {
      least = std::min(least, orientation * determinant(*warp.jacobian({x + 0.5, y + 0.5})));
    }
  }
  return least;
}

TEST(Folds, AreFoundAndPlaced) {
  for (const char* direction : {"direction=backward", "direction=forward"}) {
    const FoldReport report =
        value_of(inspect_folds(fitted(passing(), options_of(direction)), kFrame));
    EXPECT_LT(report.min_jacobian, 0);
    EXPECT_GT(report.folded_fraction, 0.005);
    ASSERT_FALSE(report.folds.empty());
    EXPECT_LT(distance(report.folds[0], {200, 150}), 70);
  }
  const Warp warp = fitted(passing());
  EXPECT_NEAR(value_of(inspect_folds(warp, kFrame)).min_jacobian, least_determinant(warp), 0.01);
  EXPECT_TRUE(has_several_targets(warp, {200, 150}));
  EXPECT_FALSE(has_several_targets(warp, {10, 10}));
}

TEST(Folds, ATinyOneInALargeImageIsFound) {
  auto pairs = grid_pairs(20, {0, 0, 8000, 6000}, 0.01, 1);
  for (const Pair& p : pairs_of(
           "5000,3000 5000,3000  5004,3000 5008,3001  5008,3000 5004,3001  5012,3000 5012,3000")) {
    pairs.push_back(p);
  }
  EXPECT_LT(value_of(inspect_folds(fitted(pairs), {0, 0, 8000, 6000})).min_jacobian, 0);
}

TEST(Folds, AMirrorImageIsNotOne) {
  const Warp warp = fitted(affine_pairs({-2, 0, 0, 1}, {400, 0}), options_of("prevent-folds=1"));
  const FoldReport report = value_of(inspect_folds(warp, kFrame));
  EXPECT_TRUE(report.mirrored && report.folds.empty() && warp.notices().empty());
  EXPECT_NEAR(report.min_jacobian, 2, 1e-9);
}

TEST(PreventFolds, UnfoldsAndStillMeetsEveryPair) {
  for (const char* settings :
       {"", "direction=forward", "kernel=wendland-c2 affine-part=0 shape=150"}) {
    const Warp warp = fitted(passing(), options_of(std::string("prevent-folds=1 ") + settings));
    EXPECT_PRED2(contains, notices_of(warp), "steps");
    EXPECT_LT(worst_miss(warp, passing()), 1e-6) << settings;
    EXPECT_GT(least_determinant(warp), 0) << settings;
    EXPECT_LT(worst_round_trip(warp, kFrame), 1e-6) << settings;
    EXPECT_LT(worst_jacobian_error(warp, kFrame), 1e-4) << settings;
    EXPECT_LE(worst_field_error(warp, {128, 64, 128, 128}, 0.01), 0.01) << settings;
  }
}

TEST(PreventFolds, WorksUnderAMirrorOrAHalfTurn) {
  for (const double flip : {1.0, -1.0}) {
    auto pairs = passing();
    for (Pair& pair : pairs) pair.source = {-pair.source.x, flip * pair.source.y};
    const Warp warp = fitted(pairs, options_of("prevent-folds=1"));
    EXPECT_LT(worst_miss(warp, pairs), 1e-6);
    EXPECT_GT(least_determinant(warp, -flip), 0);
  }
}

TEST(PreventFolds, UnfoldsRandomWarps) {
  for (unsigned seed = 1; seed <= 4; ++seed) {
    const Warp warp = fitted(grid_pairs(12, kFrame, 0.6, seed), options_of("prevent-folds=1"));
    EXPECT_GT(least_determinant(warp), 0) << seed;
  }
}

TEST(PreventFolds, SmoothsWherePathsCollideAndSaysSo) {
  const auto pairs = pairs_of(kFixedCorners + std::string("150,150 250,150  250,150 150,150"));
  const Warp warp = fitted(pairs, options_of("prevent-folds=1"));
  EXPECT_PRED2(contains, notices_of(warp), "smoothing was raised");
  EXPECT_GT(warp.smoothing(), 0);
  EXPECT_GT(least_determinant(warp), 0);
}

TEST(PreventFolds, LeavesAnUnfoldedWarpAlone) {
  const auto pairs = grid_pairs(20, kFrame, 0.15, 1);
  const Warp warp = fitted(pairs, options_of("prevent-folds=1"));
  EXPECT_EQ(source_of(warp, {123, 45}), source_of(fitted(pairs), {123, 45}));
  EXPECT_TRUE(warp.notices().empty());
}

TEST(Unfold, KeepsAPolynomialFromFoldingAnywhereInThePicture) {
  constexpr Rect kPicture{0, 0, 1200, 900};
  for (unsigned seed = 1; seed <= 20; ++seed) {
    Random random(seed);
    std::vector<Pair> pairs;
    for (int i = 0; i < 30; ++i) {
      const Point p = random.in({300, 200, 600, 500});
      pairs.push_back({p, p});
    }
    std::swap(pairs[0].source, pairs[1].source);
    const Warp warp = fitted(pairs, options_of("model=polynomial prevent-folds=1 degree=" +
                                               std::to_string(2 + seed % 3)));
    EXPECT_GT(value_of(inspect_folds(warp, kPicture)).min_jacobian, 0) << seed;
  }
}

TEST(Unfold, LeavesAPolynomialAloneUntilItNearsItsFold) {
  // It turns back at x = 300.
  const auto parabola = [](Point p) { return Point{p.x - p.x * p.x / 600, p.y}; };
  std::vector<Pair> pairs;
  for (const double x : {0, 50, 100}) {
    for (const double y : {0, 50, 100}) pairs.push_back({parabola({x, y}), {x, y}});
  }
  const Warp warp = fitted(pairs, options_of("model=polynomial prevent-folds=1"));
  EXPECT_LT(distance(source_of(warp, {190, 170}), parabola({190, 170})), 1e-6);
  EXPECT_GT(least_determinant(warp), 0);
  EXPECT_LT(worst_jacobian_error(warp, kFrame), 1e-4);
  EXPECT_LT(worst_round_trip(warp, kFrame), 1e-4);
  EXPECT_LT(worst_field_error(warp, kFrame, 0.01), 0.01);
}

}  // namespace
}  // namespace rubbersheet::test
