#include <gtest/gtest.h>

#include "rubbersheet/inspect.h"
#include "support/scenes.h"

namespace rubbersheet::test {
namespace {

std::vector<std::string> models_and_reductions() {
  std::vector<std::string> settings = every("model");
  settings.insert(settings.end(),
                  {"centres=6", "centres=6 smoothing=1e9", "model=surface centres=6",
                   "model=surface-perspective smoothing=10"});
  return settings;
}

TEST(ExactPairs, AreMetByEveryModelWhateverTheOtherWeights) {
  for (const std::string& settings : models_and_reductions()) {
    for (const double heavy : {1.0, 1e12}) {
      auto pairs = SheetScene(2, 400, 0.6).pairs(30, 1);
      pairs[3].weight = pairs[11].weight = kExact;
      pairs[20].weight = heavy;
      const Warp warp = fitted(pairs, options_of(settings));
      EXPECT_LT(worst_miss(warp, {pairs[3], pairs[11]}), 1e-5) << settings << ' ' << heavy;
    }
  }
}

// A constraint is the limit of a growing weight.
TEST(ExactPairs, LeaveTheOthersTheirLeastSquaresFit) {
  for (const char* settings : {"model=similarity", "model=affine", "model=perspective"}) {
    for (const std::size_t count : {1, 2}) {
      auto exact = SheetScene(3, 400, 0.6).pairs(20, 1);
      auto heavy = exact;
      for (std::size_t i = 0; i < count; ++i) {
        exact[i].weight = kExact;
        heavy[i].weight = 1e6;
      }
      EXPECT_LT(distance(source_of(fitted(exact, options_of(settings)), {200, 100}),
                         source_of(fitted(heavy, options_of(settings)), {200, 100})),
                0.01)
          << settings;
    }
  }
}

TEST(ExactPairs, ThatCannotAllBeMetAreNamed) {
  auto pairs = SheetScene(2, 400, 0.6).pairs(30, 1);
  for (int i = 0; i < 12; ++i) pairs[i].weight = kExact;
  const std::vector<Pair> exact(pairs.begin(), pairs.begin() + 12);
  for (const char* model : {"model=similarity", "model=affine", "model=perspective"}) {
    const Warp warp = fitted(pairs, options_of(model));
    EXPECT_PRED2(contains, notices_of(warp), "12 exact pairs cannot be met");
    EXPECT_NEAR(rms_miss(warp, exact), rms_miss(fitted(exact, options_of(model)), exact), 1e-6);
  }
  EXPECT_PRED2(contains, notices_of(fitted(pairs, options_of("model=surface"))), "cannot be met");
  EXPECT_LT(worst_miss(fitted(pairs, options_of("centres=4")), exact), 1e-6);
}

TEST(ExactPairs, AreSparedByARepair) {
  const auto pairs = pairs_of("200,150 200,150  200.3,150 260,150  100,80 110,80  300,90 300,99");
  const Warp warp = fitted(pairs, options_of("direction=forward kernel=cubic pin=corners"),
                           {.input = Rect{0, 0, 400, 300}});
  EXPECT_PRED2(contains, notices_of(warp), "ill-conditioned");
  EXPECT_LT(distance(target_of(warp, {400, 300}), {400, 300}), 1e-6);
}

TEST(Pin, DoesNotGiveWayToAnOutlier) {
  const Rect input{0, 0, 900, 700};
  auto pairs = grid_pairs(40, input, 0.02, 1);
  pairs.push_back({{300, 300}, {0, 0}});
  const Options options = options_of("reject-outliers=1 pin=corners");
  const Warp warp = fitted(pairs, options, {.input = input});
  EXPECT_EQ(warp.outliers(), std::vector{41});
  EXPECT_LT(length(source_of(warp, {0, 0})), 1e-6);
  EXPECT_EQ(value_of(pins_of_fit(pairs, options, input)).size(), 4);
}

// Degrees on one side, in a strip, and pixels on the other.
TEST(SmallUnits, GiveTheSameWarpAsPixels) {
  const auto in_degrees = [](Point p) { return Point{8.5, 47.25} + 5e-6 * p; };
  auto pixels = grid_pairs(60, {0, 0, 20'000, 150}, 0, 1);
  Random random(1);
  for (Pair& pair : pixels)
    pair.source = pair.target + Point{9 * std::sin(pair.target.x / 3000), 0} + random.noise(0.2);
  pixels[30].source.y += 70;
  auto degrees = pixels;
  for (Pair& pair : degrees) pair.target = in_degrees(pair.target);
  for (const std::string& model : models_and_reductions()) {
    if (model == "model=mls-rigid" || model == "model=shepard") continue;  // They cannot scale.
    for (const char* more : {"", " direction=forward reject-outliers=1"}) {
      const Warp expected = fitted(pixels, options_of(model + more));
      const Warp warp = fitted(degrees, options_of(model + more));
      EXPECT_EQ(warp.outliers(), expected.outliers()) << model << more;
      const Point p{7000, 60};
      EXPECT_LT(distance(source_of(warp, in_degrees(p)), source_of(expected, p)), 0.01)
          << model << more;
    }
  }
}

}  // namespace
}  // namespace rubbersheet::test
