#include <gtest/gtest.h>

#include "rubbersheet/inspect.h"
#include "support/samples.h"

namespace rubbersheet::test {
namespace {

constexpr Rect kSmallInput{10, 20, 100, 50};

Result<OutputExtent> extent_of(const std::string& points, Extent extent, const Rect& custom = {}) {
  Options options;
  options.extent = extent;
  options.x = custom.x;
  options.y = custom.y;
  options.width = custom.width;
  options.height = custom.height;
  return output_extent(fitted(pairs_of(points)), options, kSmallInput);
}

TEST(Extent, FitHoldsTheWarpedInputAndNoMore) {
  EXPECT_EQ(extent_of("0,0 -30,5", Extent::fit)->rect, (Rect{-20, 25, 100, 50}));
  EXPECT_EQ(extent_of("0,0 0.5,0", Extent::fit)->rect, (Rect{10, 20, 101, 50}));
  EXPECT_EQ(extent_of("0,0 0,0  1,0 0,10", Extent::fit)->rect, (Rect{-700, 100, 500, 1000}));
}

TEST(Extent, FitKeepsAPictureWhoseBorderDoesNotMove) {
  const Rect input{0, 0, 640, 480};
  for (const char* direction : {"direction=backward", "direction=forward"}) {
    const Options options = options_of(
        std::string("kernel=wendland-c2 shape=200 affine-part=0 extent=fit ") + direction);
    const OutputExtent extent = value_of(output_extent(
        fitted(pairs_of("280,240 314,240  360,240 326,240"), options), options, input));
    EXPECT_EQ(extent.rect, input);
    EXPECT_EQ(extent.notice, "");
  }
}

TEST(Extent, FitHoldsWhatAFoldCarriesPastTheBorder) {
  for (const char* direction : {"direction=backward", "direction=forward"}) {
    const Options options =
        options_of(std::string("kernel=wendland-c2 shape=6 affine-part=0 extent=fit ") + direction);
    const Rect rect = value_of(output_extent(fitted(pairs_of("301,207 900,207"), options), options,
                                             {0, 0, 640, 480}))
                          .rect;
    EXPECT_TRUE(rect.right() >= 900 && rect.right() <= 906) << rect.right();
  }
}

TEST(Extent, CustomTakesMissingSidesFromTheInput) {
  EXPECT_EQ(extent_of("0,0 9,9", Extent::input)->rect, kSmallInput);
  EXPECT_EQ(extent_of("", Extent::custom, {-5, 6, 7, 0})->rect, (Rect{-5, 6, 7, 50}));
}

TEST(Extent, AbsurdSizesAreRefused) {
  EXPECT_PRED2(contains, error_of(extent_of("0,0 0,0  1,0 1e4,0", Extent::fit)),
               "1000000 × 500000");
  EXPECT_FALSE(extent_of("", Extent::custom, {0, 0, 500'000, 500'000}));
}

}  // namespace
}  // namespace rubbersheet::test
