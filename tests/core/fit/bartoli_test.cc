#include <gtest/gtest.h>

#include "maps/types/ratio_map.h"
#include "maps/warp_state.h"
#include "rubbersheet/inspect.h"
#include "support/scenes.h"

namespace rubbersheet::test {
namespace {

constexpr Rect kView{200, 120, 240, 240};

Point tilted(Point p) {
  return (1 / (0.6 + 0.001 * p.x + 0.0005 * p.y)) *
         Point{1.1 * p.x + 0.2 * p.y - 30, 0.9 * p.y - 0.1 * p.x + 20};
}

std::vector<Pair> planar_pairs(int count, double sigma, unsigned seed) {
  Random random(seed);
  std::vector<Pair> pairs;
  for (int i = 0; i < count; ++i) {
    const Point p = random.in(kView);
    pairs.push_back({tilted(p) + random.noise(sigma), p});
  }
  return pairs;
}

double median_error(const char* settings, double focal_length, double deform, int count,
                    double sigma) {
  std::vector<double> errors;
  for (unsigned seed = 1; seed <= 41; ++seed) {
    SheetScene scene(seed, focal_length, 0.7, deform);
    const Warp warp = fitted(scene.pairs(count, sigma), options_of(settings));
    errors.push_back(rms_miss(warp, scene.pairs(200, 0)));
  }
  std::ranges::sort(errors);
  std::printf("%-28s focal length %5.0f: %.2f px\n", settings, focal_length, errors[20]);
  return errors[20];
}

TEST(Bartoli, RigidWarpsObeyTheirEpipolarGeometryEverywhere) {
  for (const char* settings :
       {"model=surface", "model=surface-perspective", "model=surface centres=9",
        "model=surface-perspective centres=12 direction=forward"}) {
    const Warp warp = fitted(SheetScene(1, 400, 0.7).pairs(40, 0.5), options_of(settings));
    const std::optional<Surface> surface = surface_of(warp);
    ASSERT_TRUE(surface) << settings;
    EXPECT_EQ(surface->depths.size(),
              options_of(settings).centres > 0 ? options_of(settings).centres : 40);
    const auto& f = surface->fundamental;
    Random random(2);
    for (int i = 0; i < 200; ++i) {
      const Point t = random.in(kView);
      const Point s = source_of(warp, t);
      const auto line = [&](int c) { return t.x * f[0][c] + t.y * f[1][c] + f[2][c]; };
      ASSERT_NEAR((line(0) * s.x + line(1) * s.y + line(2)) / std::hypot(line(0), line(1)), 0, 1e-6)
          << settings;
    }
  }
}

TEST(Bartoli, ExactViewsOfARigidSheetAreMetFromTheFewestPairs) {
  const auto near = SheetScene(3, 400, 0.7).pairs(7, 0);
  EXPECT_LT(worst_miss(fitted(near, options_of("model=surface-perspective")), near), 1e-3);
  const auto far = SheetScene(3, 1e9, 0.7).pairs(4, 0);
  EXPECT_LT(worst_miss(fitted(far, options_of("model=surface")), far), 1e-3);
}

TEST(Bartoli, PerspectiveWarpsReproduceAHomographyAndTheSplineCannot) {
  const auto truth = planar_pairs(200, 0, 9);
  for (const int count : {7, 30}) {
    const auto pairs = planar_pairs(count, 0, 1);
    for (const char* model :
         {"model=perspective", "model=surface-perspective", "model=spline-perspective"}) {
      EXPECT_LT(worst_miss(fitted(pairs, options_of(model)), truth), 1e-6) << model;
    }
    EXPECT_GT(worst_miss(fitted(pairs), truth), 0.1);
  }
  EXPECT_LT(
      worst_miss(fitted(planar_pairs(4, 0, 1), options_of("model=spline-perspective")), truth),
      1e-6);
}

TEST(Bartoli, APlanarSceneStillGivesTheRightWarp) {
  for (unsigned seed = 1; seed <= 20; ++seed) {
    const Warp warp = fitted(planar_pairs(40, 0.5, seed), options_of("model=surface-perspective"));
    EXPECT_LT(rms_miss(warp, planar_pairs(200, 0, 99)), 0.8) << seed;
  }
  auto pairs = grid_pairs(12, kView, 0, 1);
  for (Pair& pair : pairs) pair.source = Matrix2{1.1, 0.2, -0.1, 0.9} * pair.target;
  const Warp warp = fitted(pairs, options_of("model=surface"));
  EXPECT_LT(distance(source_of(warp, {0, 100}), {20, 90}), 1e-6);
  EXPECT_PRED2(contains, notices_of(warp), "plane");
}

TEST(Bartoli, NoiseOnAPlaneIsSeldomTakenForDepth) {
  int deep = 0;
  for (unsigned seed = 1; seed <= 100; ++seed) {
    Random random(seed);
    auto pairs = grid_pairs(8 + static_cast<int>(seed), kView, 0, seed);
    for (Pair& pair : pairs) pair.source = pair.source + random.noise(0.5);
    deep += surface_of(fitted(pairs, options_of("model=surface"))) ? 1 : 0;
  }
  EXPECT_LE(deep, 2);
}

TEST(Bartoli, APoleIsCuredWithoutFlatteningTheSurface) {
  int cured = 0;
  for (unsigned seed = 1; seed <= 41; ++seed) {
    SheetScene scene(seed, 300, 0.7);
    const auto pairs = scene.pairs(50, 2);
    const auto truth = scene.pairs(200, 0);
    const Warp warp = fitted(pairs, options_of("model=surface-perspective"));
    if (warp.smoothing() == 0) continue;
    ++cured;
    EXPECT_LT(rms_miss(warp, truth),
              rms_miss(fitted(pairs, options_of("model=perspective")), truth))
        << seed;
  }
  EXPECT_GT(cured, 0);
}

TEST(Bartoli, ThreeCentresLeaveNoRoomForDepth) {
  const auto pairs = SheetScene(1, 400, 0.7).pairs(20, 0);
  EXPECT_EQ(source_of(fitted(pairs, options_of("model=surface centres=3")), {300, 200}),
            source_of(fitted(pairs, options_of("model=affine")), {300, 200}));
}

TEST(Bartoli, HeavySmoothingGivesTheFlatLimits) {
  const auto pairs = SheetScene(4, 300, 0.7).pairs(40, 1);
  const auto corners_through = [](const Warp& warp) {
    std::vector<Pair> corners;
    for (const Point p : {Point{200, 120}, Point{440, 120}, Point{440, 360}, Point{200, 360}}) {
      corners.push_back({source_of(warp, p), p});
    }
    return corners;
  };
  for (const auto& [model, limit, is_best] :
       {std::tuple{"model=surface", "model=affine", true},
        std::tuple{"centres=10", "model=affine", true},
        std::tuple{"model=surface-perspective", "model=perspective", true},
        std::tuple{"model=spline-perspective", "model=perspective", false}}) {
    const Warp warp = fitted(pairs, options_of(std::string("smoothing=1e10 ") + model));
    const Warp flat = fitted(is_best ? pairs : corners_through(warp), options_of(limit));
    for (const Pair& pair : pairs) {
      ASSERT_LT(distance(source_of(warp, pair.target), source_of(flat, pair.target)), 1e-3)
          << model;
    }
  }
}

TEST(Bartoli, RigidWarpsBeatTheSplineOnARigidSheet) {
  const double spline_near = median_error("model=spline", 300, 0, 50, 2);
  const double affine_near = median_error("model=surface", 300, 0, 50, 2);
  const double perspective_near = median_error("model=surface-perspective", 300, 0, 50, 2);
  EXPECT_LT(perspective_near, 0.9 * spline_near);
  EXPECT_LT(perspective_near, affine_near);
  const double spline_far = median_error("model=spline", 20000, 0, 50, 2);
  EXPECT_LT(median_error("model=surface", 20000, 0, 50, 2), 0.9 * spline_far);
  EXPECT_LT(median_error("model=surface-perspective", 20000, 0, 50, 2), spline_far);
}

TEST(Bartoli, ThePerspectiveSplineWinsUpCloseWithFewAccuratePairs) {
  EXPECT_LT(median_error("model=spline-perspective", 250, -0.2, 10, 0.2),
            0.9 * median_error("model=spline", 250, -0.2, 10, 0.2));
}

TEST(Bartoli, ThePerspectiveSplineHasNoPoleButTheHorizon) {
  for (unsigned seed = 1; seed <= 20; ++seed) {
    const auto pairs = SheetScene(seed, 300, 0.7, -0.4).pairs(25, 4);
    const Warp warp = fitted(pairs, options_of("model=spline-perspective"));
    const Warp flat = fitted(pairs, options_of("model=perspective"));
    const auto denominator = [](const Warp& w, Point p) {
      return dynamic_cast<const RatioMap&>(*w.state().backward).denominator(p);
    };
    int compared = 0;
    for (int y = 0; y <= 480; y += 8) {
      for (int x = 0; x <= 640; x += 8) {
        const Point p{1.0 * x, 1.0 * y};
        if (denominator(flat, p) < 0.1) continue;
        ASSERT_GT(denominator(warp, p), 0.2 * denominator(flat, p)) << seed;
        ++compared;
      }
    }
    EXPECT_GT(compared, 2000) << seed;
  }
}

}  // namespace
}  // namespace rubbersheet::test
