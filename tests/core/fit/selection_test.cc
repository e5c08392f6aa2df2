#include <gtest/gtest.h>

#include "rubbersheet/inspect.h"
#include "support/scenes.h"

namespace rubbersheet::test {
namespace {

constexpr Rect kSensor{0, 0, 1200, 900};

Point turned(Point p) { return Matrix2{0.9, -0.3, 0.3, 0.9} * p + Point{40, -20}; }
Point flipped(Point p) { return turned({-p.x, p.y}); }
Point foreshortened(Point p) { return (1 / (1 + 2e-4 * p.x + 1e-4 * p.y)) * turned(p); }
Point through_a_lens(Point p) {
  const Point offset = p - Point{600, 450};
  return turned(p + 0.06 * dot(offset, offset) / (750 * 750) * offset);
}
Point rippled(Point p) { return p + Point{9 * std::sin(p.y / 300), 7 * std::cos(p.x / 400)}; }

std::vector<Pair> pairs_under(Point (*truth)(Point), int count, double sigma, unsigned seed,
                              const Rect& region = kSensor) {
  Random random(seed);
  std::vector<Pair> pairs;
  for (int i = 0; i < count; ++i) {
    const Point p = random.in(region);
    pairs.push_back({truth(p) + random.noise(sigma), p});
  }
  return pairs;
}

TEST(Auto, IsWithinATenthOfTheTrueModelAlsoBeyondThePoints) {
  for (const auto& [truth, model] :
       {std::pair{&turned, "model=similarity"}, std::pair{&flipped, "model=similarity mirror=1"},
        std::pair{&foreshortened, "model=perspective"},
        std::pair{&through_a_lens, "model=polynomial degree=3"}}) {
    const auto wide = pairs_under(truth, 300, 0, 99, {-120, -90, 1440, 1080});
    for (const int count : {30, 120}) {
      double chosen = 0;
      double known = 0;
      for (unsigned seed = 1; seed <= 20; ++seed) {
        const auto pairs = pairs_under(truth, count, 0.5, seed);
        chosen += rms_miss(fitted(pairs, options_of("model=auto")), wide);
        known += rms_miss(fitted(pairs, options_of(model)), wide);
      }
      std::printf("%-26s %3d pairs: %.3f times its error\n", model, count, chosen / known);
      EXPECT_LT(chosen, 1.1 * known) << model << ' ' << count;
    }
  }
}

TEST(Auto, GivesFewPairsTheirNaturalWarp) {
  const auto all = pairs_of("10,10 13,6  90,20 99,30  30,80 20,95");
  for (std::ptrdiff_t count = 0; count <= 3; ++count) {
    const std::vector<Pair> pairs(all.begin(), all.begin() + count);
    const Warp warp = fitted(pairs, options_of("model=auto"));
    EXPECT_LT(distance(source_of(warp, {300, 7}), source_of(fitted(pairs), {300, 7})), 1e-9);
    EXPECT_EQ(notices_of(warp), "");
  }
}

TEST(Auto, MeetsFewPairsInsideAPinnedBorder) {
  const auto pairs = pairs_of("400,400 430,400  500,420 470,420");
  EXPECT_LT(
      worst_miss(fitted(pairs, options_of("model=auto pin=edges"), {.input = kSensor}), pairs),
      1e-6);
}

TEST(Auto, HonoursWeightsExactPairsPinsAndOutliers) {
  const auto truth = pairs_under(turned, 200, 0, 9);
  auto pairs = pairs_under(turned, 40, 0.05, 1);
  for (const Pair& pair : pairs_under(turned, 80, 5, 2))
    pairs.push_back({.source = pair.source, .target = pair.target, .weight = 1e-4});
  EXPECT_LT(rms_miss(fitted(pairs, options_of("model=auto")), truth), 0.05);

  pairs = pairs_under(turned, 60, 0.3, 3);
  pairs[7].source.x += 80;
  const Warp screened = fitted(pairs, options_of("model=auto reject-outliers=1"));
  EXPECT_EQ(screened.outliers(), std::vector{8});
  EXPECT_EQ(screened.options().model, Model::similarity);

  for (int i = 0; i < 9; ++i) pairs[i].weight = kExact;
  EXPECT_LT(worst_miss(fitted(pairs, options_of("model=auto")), {pairs.begin(), pairs.begin() + 9}),
            1e-6);
  const Warp pinned = fitted(pairs_under(rippled, 30, 0.3, 4), options_of("model=auto pin=corners"),
                             {.input = kSensor});
  EXPECT_LT(length(source_of(pinned, {0, 0})), 1e-6);
}

TEST(Auto, DoesNotSwingInsideARingOfPairs) {
  const auto inside = pairs_under(rippled, 100, 0, 9, {400, 250, 400, 400});
  for (unsigned seed = 1; seed <= 10; ++seed) {
    Random random(seed);
    std::vector<Pair> ring;
    for (int i = 0; i < 42; ++i) {
      const Point p =
          Point{600, 450} + 400 * Point{std::cos(0.15 * i), std::sin(0.15 * i)} + random.noise(0.5);
      ring.push_back({rippled(p) + random.noise(0.5), p});
    }
    EXPECT_LT(rms_miss(fitted(ring, options_of("model=auto")), inside), 4) << seed;
  }
}

TEST(Auto, PreventsFoldsFarBeyondThePairs) {
  const auto barrel = [](Point p) {
    const Point offset = p - Point{600, 450};
    return p - 2e-6 * dot(offset, offset) * offset;
  };
  const Warp warp = fitted(pairs_under(barrel, 40, 0.3, 1, {450, 300, 300, 300}),
                           options_of("model=auto prevent-folds=1"), {.input = kSensor});
  EXPECT_GT(value_of(inspect_folds(warp, kSensor)).min_jacobian, 0);
}

TEST(Auto, TakesMorePairsThanASplineDoes) {
  const Warp warp =
      fitted(pairs_under(rippled, 11'000, 0.5, 1, {0, 0, 4000, 3000}), options_of("model=auto"));
  EXPECT_EQ(warp.options().model, Model::b_spline);
  EXPECT_LT(rms_miss(warp, pairs_under(rippled, 500, 0, 2, {0, 0, 4000, 3000})), 0.2);
}

TEST(BSpline, AveragesOutTheNoiseOfVeryManyPairs) {
  const Rect large{0, 0, 4000, 3000};
  const auto pairs = pairs_under(rippled, 60'000, 0.5, 1, large);
  for (const char* settings : {"model=b-spline", "model=b-spline tune=smoothing"}) {
    const double error =
        rms_miss(fitted(pairs, options_of(settings)), pairs_under(rippled, 2000, 0, 2, large));
    std::printf("%s: %.3f px\n", settings, error);
    EXPECT_LE(error, 0.15) << settings;
  }
}

TEST(BSpline, TendsToAffineAndRefusesAGridTooFine) {
  const auto pairs = pairs_under(rippled, 50, 0.5, 1);
  EXPECT_LT(distance(source_of(fitted(pairs, options_of("model=b-spline smoothing=1e15")), {9, 9}),
                     source_of(fitted(pairs, options_of("model=affine")), {9, 9})),
            1e-3);
  EXPECT_PRED2(contains, error_of(fit(pairs, options_of("model=b-spline spacing=1e-9"))),
               "Set spacing to");
}

}  // namespace
}  // namespace rubbersheet::test
