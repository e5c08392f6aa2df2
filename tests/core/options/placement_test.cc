#include "rubbersheet/placement.h"

#include <gtest/gtest.h>

#include "rubbersheet/inspect.h"
#include "support/samples.h"

namespace rubbersheet::test {
namespace {

Options measured_on(const std::string& size, const std::string& settings = "") {
  Options options = options_of(settings);
  options.points_size = size;
  return options;
}

TEST(PointsSize, EveryWarpIsTheSameOnALargerPicture) {
  const Rect small{0, 0, 200, 150};
  const Rect large{-40, 10, 600, 450};
  const std::vector<Pair> pairs = grid_pairs(30, small, 0.15, 1);
  for (const char* settings :
       {"smoothing=0.01", "kernel=wendland-c2 shape=60 affine-part=0", "kernel=gaussian",
        "pin=edges", "model=b-spline spacing=40", "model=mls-rigid", "model=triangles",
        "model=polynomial", "model=affine reject-outliers=1 outlier-distance=5"}) {
    const Warp before = fitted(pairs, options_of(settings), {.input = small});
    const Placed placed = value_of(place_points(pairs, measured_on("200x150", settings), large));
    EXPECT_EQ(placed.notice + placed.options.points_size, "");
    const Warp after = fitted(placed.pairs, placed.options, {.input = large});
    for (const Point p : {Point{30, 40}, Point{101, 77}, Point{180, 120}}) {
      const Point corner{-40, 10};
      EXPECT_LT(distance(source_of(after, corner + 3 * p), corner + 3 * source_of(before, p)), 1e-4)
          << settings;
    }
  }
}

TEST(PointsSize, ACustomExtentIsScaledAndASideOfZeroStaysTheInputs) {
  const Rect input{0, 0, 500, 375};
  const Placed placed = value_of(
      place_points({}, measured_on("200x150", "extent=custom x=-10 y=4 width=100"), input));
  EXPECT_EQ(value_of(output_extent(fitted({}), placed.options, input)).rect,
            (Rect{-25, 10, 250, 375}));
}

TEST(PointsSize, FractionsSuitAnyInput) {
  const Placed placed =
      value_of(place_points(pairs_of("0.25,0.5 1,0"), measured_on("1x1"), Rect{0, 0, 640, 100}));
  EXPECT_EQ(placed.pairs, pairs_of("160,50 640,0"));
}

TEST(PointsSize, RoundedSizesKeepTheirProportions) {
  for (const Rect& size : {Rect{0, 0, 200, 150}, Rect{0, 0, 4001, 2999}, Rect{0, 0, 1000, 333}}) {
    for (int percent = 31; percent < 400; percent += 7) {
      // GIMP rounds both edges of a layer, which lies here at (13, 7).
      const Rect scaled =
          moved_rect({13, 7, size.width, size.height}, {{percent / 100.0, 0, 0, percent / 100.0}});
      EXPECT_TRUE(same_proportions(size, scaled) && same_proportions(scaled, size)) << percent;
    }
  }
}

TEST(PointsSize, OtherProportionsLeaveThePointsWithANotice) {
  const std::vector<Pair> pairs = pairs_of("60,50 100,50");
  for (const auto& [size, input] :
       {std::pair("200x150", Rect{0, 0, 150, 200}), std::pair("200x150", Rect{0, 0, 400, 310}),
        std::pair("4000x3000", Rect{0, 0, 4000, 2999}), std::pair("4x3", Rect{0, 0, 1920, 1080})}) {
    const Placed placed = value_of(place_points(pairs, measured_on(size), input));
    EXPECT_EQ(placed.pairs, pairs);
    EXPECT_PRED2(contains, placed.notice, "other proportions");
  }
  EXPECT_PRED2(contains, value_of(place_points(pairs, measured_on("9x9"), {})).notice, "not known");
}

TEST(PointsSize, IsReadAsPeopleWriteIt) {
  for (const char* size :
       {"40 x 30", "40×30", "40 × 30 pixels", " 40X30\n", "40*30", "40 30", "40px x 30px"}) {
    EXPECT_EQ(
        value_of(place_points(pairs_of("5,5 7,6"), measured_on(size), Rect{0, 0, 120, 90})).pairs,
        pairs_of("15,15 21,18"))
        << size;
  }
}

TEST(PointsSize, WhatIsNoSizeIsRefused) {
  for (const char* size :
       {"200", "x", "0x5", "-2x5", "2x3x4", "2.5x3", "9999999999x1", "5x ", "1,000", "4x3 cm"})
    EXPECT_PRED2(contains, error_of(validate(measured_on(size))), "such as 800x600") << size;
}

}  // namespace
}  // namespace rubbersheet::test
