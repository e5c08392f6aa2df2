#include <gtest/gtest.h>

#include "region/outline.h"
#include "rubbersheet/inspect.h"
#include "support/samples.h"

namespace rubbersheet::test {
namespace {

constexpr Rect kSheet{0, 0, 320, 240};
// A square with a hole, and an island.
constexpr const char* kIslands =
    "20,20 220,20 220,220 20,220; 150,150 180,150 180,180 150,180; 240,40 310,60 300,200 235,170";
constexpr const char* kSquareRegion = "40,20 260,20 260,220 40,220";

Options in_region(const std::string& region, const std::string& settings = "") {
  Options options = options_of(settings);
  options.region = region;
  return options;
}

// By brute force, on a grid that is finer than any fade here.
double least_area(const Warp& warp) {
  double least = kInfinity;
  for (int y = 0; y < kSheet.height; y += 2) {
    for (int x = 0; x < kSheet.width; x += 2)
      least = std::min(least, determinant(warp.jacobian({x + 0.3, y + 0.6}).value_or(Matrix2{0})));
  }
  return least;
}

void expect_outside_copied(const Warp& warp, const Options& options) {
  const Picture input = noise_picture(kSheet, 0);
  const Picture output = rendered(warp, options, input, kSheet);
  const Outline outline(value_of(read_region(options.region)));
  int changed_outside = 0;
  int changed = 0;
  for (int y = 0; y < kSheet.height; ++y) {
    for (int x = 0; x < kSheet.width; ++x) {
      const int differs = output.at(x, y) != input.at(x, y) ? 1 : 0;
      (outline.contains({x + 0.5, y + 0.5}) ? changed : changed_outside) += differs;
    }
  }
  EXPECT_EQ(changed_outside, 0);
  EXPECT_GT(changed, 2000);
}

class RegionWithModel : public testing::TestWithParam<std::string> {};

TEST_P(RegionWithModel, MovesOnlyTheInsideAndMeetsItsPins) {
  const Outline outline(value_of(read_region(kIslands)));
  std::vector<Pair> pairs = grid_pairs(24, kSheet, 0.01, 3);
  for (Pair& pair : pairs)
    pair.target = pair.target + Point{4 + 2 * std::sin(pair.source.y / 60), -2};
  const Options options = in_region(kIslands, GetParam());
  const Warp warp = fitted(pairs, options);
  const Warp free = fitted(pairs, options_of(GetParam()));
  expect_outside_copied(warp, options);
  const bool forward = options.direction == Direction::forward;
  for (const Pair& pair : pairs) {
    if (!outline.contains(pair.source) || !outline.contains(pair.target)) continue;
    EXPECT_LT(forward ? distance(target_of(warp, pair.source), target_of(free, pair.source))
                      : distance(source_of(warp, pair.target), source_of(free, pair.target)),
              1e-3);
  }
  EXPECT_LT(distance(source_of(warp, {90, 90}), source_of(free, {90, 90})), 1e-6);
  EXPECT_EQ(source_of(warp, {160, 170}), (Point{160, 170}));
  EXPECT_EQ(target_of(warp, {230, 10}), (Point{230, 10}));
  EXPECT_LT(worst_round_trip(warp, kSheet), 1e-3);
  EXPECT_LE(worst_field_error(warp, kSheet, 0.01), 0.01);
  EXPECT_TRUE(value_of(inspect_folds(warp, kSheet)).folds.empty());
  EXPECT_PRED2(contains, notices_of(warp), "outside the region");
}

std::vector<std::string> models_and_directions() {
  std::vector<std::string> settings = every("model");
  settings.insert(settings.end(), {"direction=forward", "direction=forward model=affine"});
  return settings;
}

INSTANTIATE_TEST_SUITE_P(Region, RegionWithModel, testing::ValuesIn(models_and_directions()));

TEST(Region, AShiftFadesBySmoothstepOverTheFeather) {
  // Too narrow to be smoothed, so the share is 3t² - 2t³ of the distance to the outline.
  const Warp warp = fitted(pairs_of("150,120 153,120"), in_region(kSquareRegion, "feather=12"));
  for (const double depth : {0.0, 1.0, 6.0, 11.0, 12.0, 40.0}) {
    const double t = std::min(1.0, depth / 12);
    EXPECT_NEAR(source_of(warp, {150, 20 + depth}).x, 150 - 3 * t * t * (3 - 2 * t), 1e-9);
  }
  EXPECT_NEAR(value_of(inspect_folds(warp, kSheet)).min_jacobian, 1 - 1.5 * 3 / 12, 1e-3);
  EXPECT_EQ(warp.options().feather, 12);
}

TEST(Region, TheJacobianIsTrueAndHasNoCreaseTowardsACorner) {
  const Warp warp =
      fitted(pairs_of("150,120 160,126  70,40 73,42"), in_region(kSquareRegion, "feather=70"));
  EXPECT_LT(worst_jacobian_error(warp, kSheet), 1e-4);
  const auto slope = [&](Point p) { return warp.jacobian(p)->xx; };
  EXPECT_NEAR(slope({225.01, 185}), slope({224.99, 185}), 1e-3);
  EXPECT_LT(distance(source_of(warp, {40.2, 120}), {40.2, 120}), 1e-3);
  const Options options = options_of("render=jacobian");
  const Picture areas = rendered(warp, options, Picture(kSheet), kSheet);
  for (int i = 0; i < 240; ++i)
    ASSERT_NEAR(areas.at(i, i)[0], determinant(*warp.jacobian({i + 0.5, i + 0.5})), 2e-3);
}

TEST(Region, APinBesideTheOutlineIsMetWithoutAFold) {
  for (const char* pin : {"45,120 85,120", "85,120 45,120", "44,100 44,130", "60,120 240,120"}) {
    for (const char* settings : {"", "feather=30", "direction=forward"}) {
      SCOPED_TRACE(std::string(pin) + ' ' + settings);
      const Options options = in_region(kSquareRegion, settings);
      const Warp warp = fitted(pairs_of(pin), options);
      EXPECT_LT(worst_miss(warp, pairs_of(pin)), 1e-3);
      EXPECT_GT(least_area(warp), 0);
      EXPECT_EQ(notices_of(warp), "");
    }
  }
}

TEST(Region, AForwardWarpKeepsALooseToleranceWhereANarrowFadeStretches) {
  const Warp warp = fitted(pairs_of("48,40 60,50"),
                           in_region("78,11 89,55 43,77 3,47 25,7", "direction=forward feather=2"));
  for (const double tolerance : {0.1, 0.3, 1.0})
    EXPECT_LE(worst_field_error(warp, {0, 0, 96, 80}, tolerance), tolerance);
}

TEST(Region, StepsKeepTheFreeWarpDeepInside) {
  const std::vector<Pair> pairs =
      pairs_of("120,100 145,105  170,100 190,100  150,150 170,148  130,130 158,130");
  const Options options = in_region(kSquareRegion, "feather=20");
  const Warp warp = fitted(pairs, options);
  EXPECT_GT(least_area(warp), 0);
  EXPECT_LT(distance(source_of(warp, {160, 80}), source_of(fitted(pairs), {160, 80})), 1e-6);
  EXPECT_LT(worst_jacobian_error(warp, {100, 10, 100, 220}), 1e-3);
  EXPECT_LE(worst_field_error(warp, kSheet, 0.01), 0.01);
  expect_outside_copied(warp, options);
}

TEST(Region, StepsAreDrawnTrulyAroundHolesAndIslands) {
  const std::vector<Pair> pairs = pairs_of("110,165 146,165");
  for (const char* settings : {"", "feather=12"}) {
    SCOPED_TRACE(settings);
    const Options options = in_region(kIslands, settings);
    const Warp warp = fitted(pairs, options);
    EXPECT_LT(worst_miss(warp, pairs), 1e-3);
    EXPECT_LE(worst_field_error(warp, kSheet, 0.01), 0.01);
    expect_outside_copied(warp, options);
  }
}

TEST(Region, ASpeckledOneIsNeverTooSlowToDraw) {
  std::vector<Ring> rings{{{0, 0}, {2000, 0}, {2000, 1500}, {0, 1500}}};
  for (int y = 10; y < 1500; y += 30) {
    for (int x = 10; x < 2000; x += 30) {
      const Point p{x + 8 * std::sin(y * x), y + 8 * std::cos(y + 7 * x)};
      if (distance(p, {1000, 750}) > 60) rings.push_back({p, p + Point{4, 0}, p + Point{2, 4}});
    }
  }
  const Options options = in_region(region_text(rings), "feather=8");
  const std::vector<Pair> pairs = pairs_of("980,750 1020,750");
  const Warp warp = fitted(pairs, options);
  EXPECT_LT(worst_miss(warp, pairs), 1e-3);
  EXPECT_PRED2(contains, notices_of(warp), "folds where the movement fades");
  const Result<Renderer> renderer = Renderer::create(warp, options, {0, 0, 2000, 1500});
  EXPECT_TRUE(renderer) << renderer.error().message;
}

TEST(Region, AFoldThatStaysIsToldOrPrevented) {
  // No unfolded warp takes a point from one island to the other.
  const std::vector<Pair> across = pairs_of("200,100 260,100");
  const Warp folded = fitted(across, in_region(kIslands));
  EXPECT_LT(least_area(folded), 0);
  EXPECT_FALSE(value_of(inspect_folds(folded, kSheet)).folds.empty());
  EXPECT_PRED2(contains, notices_of(folded), "folds where the movement fades");
  const Warp cut = fitted(across, in_region(kIslands, "prevent-folds=1"));
  EXPECT_GT(least_area(cut), 0);
  EXPECT_PRED2(contains, notices_of(cut), "was cut to");
}

TEST(Region, TheModelsOwnFoldIsPreventedOnlyWhereItShows) {
  const std::vector<Pair> pairs = pairs_of(
      "0,0 0,0  320,0 320,0  0,240 0,240  320,240 320,240  110,110 170,110  150,125 150,125");
  EXPECT_LT(least_area(fitted(pairs, in_region(kSquareRegion))), 0);
  const Warp cured = fitted(pairs, in_region(kSquareRegion, "prevent-folds=1"));
  EXPECT_GT(least_area(cured), 0);
  EXPECT_LT(worst_miss(cured, pairs), 1e-3);
  EXPECT_FALSE(contains(notices_of(fitted(pairs, in_region("0,0 40,0 0,40", "prevent-folds=1"))),
                        "prevent"));
}

TEST(Region, OddRegionsMoveNothing) {
  for (const char* region : {"5,5 5,5 5,5", "0,0 100,100 200,200", "-900,0 -800,0 -800,90"}) {
    const Picture input = noise_picture(kSheet);
    const Warp warp = fitted(pairs_of("150,120 153,120"), in_region(region));
    EXPECT_EQ(rendered(warp, {}, input, kSheet).pixels, input.pixels) << region;
    EXPECT_EQ(value_of(output_extent(warp, options_of("extent=fit"), kSheet)).rect, kSheet);
  }
  EXPECT_EQ(source_of(fitted({}, in_region(kIslands)), {90, 90}), (Point{90, 90}));
  EXPECT_PRED2(contains, notices_of(fitted({}, options_of("feather=3"))), "It needs region");
}

}  // namespace
}  // namespace rubbersheet::test
