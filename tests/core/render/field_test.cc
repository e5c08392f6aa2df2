#include <gtest/gtest.h>

#include "support/samples.h"

namespace rubbersheet::test {
namespace {

constexpr Rect kRegion{-70, -30, 640, 400};

void expect_within_tolerance(const Warp& warp, const Rect& region, const std::string& what) {
  for (const double tolerance : {0.3, 0.01}) {
    EXPECT_LE(worst_field_error(warp, region, tolerance), tolerance) << what;
  }
}

TEST(Field, MeetsEachToleranceAtEveryPixel) {
  for (const auto& pairs : {grid_pairs(5, kRegion, 0.4, 1), grid_pairs(150, kRegion, 0.3, 2),
                            clustered_pairs(kRegion, 3)}) {
    const Warp warp = fitted(pairs);
    expect_within_tolerance(warp, kRegion, "");
    EXPECT_LE(worst_field_error(warp, kRegion, 1e-5), 1e-5);
    EXPECT_LE(worst_field_error(warp, {0, 0, 128, 128}, 0), 1e-8);
  }
}

TEST(Field, EveryKernelMeetsItAtItsCuspsToo) {
  std::vector<std::string> settings = every("kernel");
  settings.insert(settings.end(), {"kernel=power exponent=0.3", "kernel=power exponent=3.7",
                                   "kernel=gaussian shape=2", "kernel=multiquadric shape=0.5",
                                   "kernel=wendland-c2 shape=3", "kernel=wendland-c2 shape=900"});
  auto on_pixel_centres = grid_pairs(14, kRegion, 0.3, 4);
  for (Pair& p : on_pixel_centres)
    p.target = {std::floor(p.target.x) + 0.5, std::floor(p.target.y) + 0.5};
  for (const std::string& setting : settings) {
    for (const auto& pairs : {on_pixel_centres, clustered_pairs(kRegion, 5)}) {
      EXPECT_LE(worst_field_error(fitted(pairs, options_of(setting)), {-70, -30, 400, 230}, 0.01),
                0.01)
          << setting;
    }
  }
}

TEST(Field, AnInverseMeetsItToo) {
  const Rect region{0, 0, 256, 192};
  for (const char* setting : {"kernel=thin-plate", "kernel=linear", "kernel=wendland-c2",
                              "kernel=gaussian", "kernel=gaussian shape=6 amount=0.2"}) {
    const Options options = options_of(std::string("direction=forward ") + setting);
    expect_within_tolerance(fitted(grid_pairs(12, region, 0.12, 6), options), region, setting);
  }
}

TEST(Field, AnInverseMeetsItAtTheFootOfALightPairsSpike) {
  // The spike points right, so the picture has one layer up to its foot.
  const Rect left_of_foot{64, 64, 32, 32};
  for (const char* model : {"mls-rigid", "mls-similarity", "mls-affine", "shepard"}) {
    for (const double move : {6.0, 20.0, 70.0}) {
      std::vector<Pair> pairs = pairs_of("0,0 0,0\n200,0 200,0\n0,160 0,160\n200,160 200,160");
      pairs.push_back({.source = {96.5, 77.5}, .target = {96.5 + move, 77.5}, .weight = 1e-6});
      const Warp warp = fitted(pairs, options_of(std::string("direction=forward model=") + model));
      for (const double tolerance : {0.1, 0.01})
        EXPECT_LE(worst_field_error(warp, left_of_foot, tolerance), tolerance) << model << move;
    }
  }
}

TEST(Field, AnInverseMeetsItOnBumpsAsSmallAsAPixel) {
  const Rect around{88, 72, 16, 16};
  Random random(9);
  for (int trial = 0; trial < 600; ++trial) {
    const Point foot = random.in({94, 78, 4, 4});
    // The corners weigh 4 / 128² here. A bump folds once it is 1.54 times as high as its radius.
    const double radius = 0.5 + 0.25 * (trial % 6);
    const Point move = 1.3 * radius * Point{std::cos(trial), std::sin(trial)};
    std::vector<Pair> pairs = pairs_of("0,0 0,0\n200,0 200,0\n0,160 0,160\n200,160 200,160");
    pairs.push_back({.source = foot, .target = foot + move, .weight = radius * radius / 4096});
    const Warp warp = fitted(pairs, options_of("direction=forward model=shepard"));
    for (const double tolerance : {0.2, 0.1, 0.05})
      EXPECT_LE(worst_field_error(warp, around, tolerance), tolerance) << trial;
  }
}

TEST(Field, DensePairsMeetItWithEveryModelInBothDirections) {
  const Rect region{0, 0, 512, 384};
  std::vector<std::string> settings{"kernel=linear", "kernel=wendland-c2",
                                    "kernel=power exponent=0.6", "model=shepard falloff=3"};
  for (const char* model : {"spline", "mls-rigid", "mls-similarity", "mls-affine", "shepard",
                            "b-spline", "spline-perspective"})
    settings.push_back(std::string("model=") + model);
  for (const std::string& setting : settings) {
    for (const char* direction : {" direction=backward", " direction=forward"}) {
      const Warp warp = fitted(grid_pairs(220, region, 0.06, 8), options_of(setting + direction));
      EXPECT_LE(worst_field_error(warp, {64, 0, 128, 64}, 0.01), 0.01) << setting << direction;
    }
  }
}

TEST(Field, BeyondWendlandSupportPixelsAreUntouched) {
  const Picture input = noise_picture({0, 0, 300, 200}, 0);
  for (const char* setting : {"kernel=wendland-c2", "kernel=wendland-c4 direction=forward"}) {
    Options options = options_of(std::string("shape=50 affine-part=0 ") + setting);
    const Picture output =
        rendered(fitted(pairs_of("100,100 106,100"), options), options, input, input.rect);
    const Point centre{options.direction == Direction::forward ? 100.0 : 106.0, 100};
    for (int y = 0; y < 200; ++y) {
      for (int x = 0; x < 300; ++x) {
        const double r = distance({x + 0.5, y + 0.5}, centre);
        if (r >= 50 || r < 30) {
          ASSERT_EQ(output.at(x, y) == input.at(x, y), r >= 50) << setting;
        }
      }
    }
  }
}

TEST(Field, JacobianShowsTheDeterminant) {
  const Warp warp = fitted(grid_pairs(12, kRegion, 0.3, 7));
  const Picture output = rendered(warp, options_of("render=jacobian"), Picture(kRegion), kRegion);
  for (int y = kRegion.y; y < kRegion.bottom(); y += 3) {
    for (int x = kRegion.x; x < kRegion.right(); x += 3) {
      ASSERT_NEAR(output.at(x, y)[1], determinant(*warp.jacobian({x + 0.5, y + 0.5})), 1e-3);
    }
  }
}

}  // namespace
}  // namespace rubbersheet::test
