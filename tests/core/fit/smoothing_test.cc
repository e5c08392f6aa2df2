#include <gtest/gtest.h>

#include "rubbersheet/inspect.h"
#include "support/samples.h"

namespace rubbersheet::test {
namespace {

constexpr Rect kScan{0, 0, 900, 700};

Point gentle_wave(Point p) { return p + Point{12 * std::sin(p.y / 170), 9 * std::cos(p.x / 140)}; }

std::vector<Pair> noisy_wave(int count, double sigma) {
  Random random(2);
  auto pairs = grid_pairs(count, kScan, 0, 1);
  for (Pair& pair : pairs) pair.source = gentle_wave(pair.target) + random.noise(sigma);
  return pairs;
}

double error_from_wave(const Warp& warp) {
  Random random(3);
  double sum = 0;
  for (int i = 0; i < 400; ++i) {
    const Point p = random.in(kScan);
    sum += std::pow(distance(source_of(warp, p), gentle_wave(p)), 2);
  }
  return std::sqrt(sum / 400);
}

TEST(Smoothing, ExactPairsAndPinsStayExact) {
  auto pairs = noisy_wave(30, 3);
  pairs[7].weight = kExact;
  const Warp warp = fitted(pairs, options_of("smoothing=1e9 pin=corners"), {.input = kScan});
  EXPECT_LT(worst_miss(warp, {pairs[7], {{900, 700}, {900, 700}}}), 1e-6);
  EXPECT_GT(worst_miss(warp, pairs), 3);
}

TEST(Smoothing, AveragesPairsThatShareATarget) {
  const auto pairs = pairs_of("0,0 0,0  99,0 99,0  0,99 0,99  48,50 50,50  54,50 50,50 weight=2");
  EXPECT_NEAR(source_of(fitted(pairs, options_of("smoothing=1e-6")), {50, 50}).x, 52, 1e-3);
}

TEST(Tune, RecoversAWaveFromNoisyPairs) {
  for (const int count : {80, 900}) {
    const auto pairs = noisy_wave(count, 3);
    const Warp tuned = fitted(pairs, options_of("tune=smoothing"));
    EXPECT_GT(tuned.smoothing(), 0);
    EXPECT_LT(error_from_wave(tuned), 0.8 * error_from_wave(fitted(pairs))) << count;
  }
}

TEST(Tune, FindsTheLeastLeaveOneOutError) {
  const auto pairs = noisy_wave(50, 1);
  const auto score = [&](const Options& options) {
    return value_of(inspect_pairs(fitted(pairs, options))).leave_one_out_rms.value_or(NAN);
  };
  for (const char* settings : {"kernel=gaussian tune=shape", "kernel=multiquadric tune=both",
                               "kernel=wendland-c2 tune=both", "tune=smoothing"}) {
    Options options = options_of(settings);
    const Warp tuned = fitted(pairs, options);
    const double best = score(options);
    options.tune = Tune::none;
    EXPECT_LT(best, score(options)) << settings;
    for (const double factor : {0.5, 1.0, 2.0}) {
      options.shape = factor * tuned.shape();
      options.smoothing = factor * tuned.smoothing();
      EXPECT_LE(best, score(options) * 1.01) << settings;
    }
  }
}

TEST(Tune, SaysWhenThereAreTooFewPairs) {
  EXPECT_PRED2(
      contains,
      notices_of(fitted(pairs_of("0,0 1,1 90,0 95,3 0,70 2,75"), options_of("tune=smoothing"))),
      "Tuning needs more pairs");
}

TEST(LeaveOneOut, TheClosedFormEqualsRefitting) {
  const auto pairs = noisy_wave(30, 2);
  for (const char* settings : {"", "kernel=linear", "kernel=wendland-c2 shape=300",
                               "kernel=wendland-c4 shape=300 affine-part=0", "smoothing=0.05"}) {
    const Options options = options_of(settings);
    const PairsReport report = value_of(inspect_pairs(fitted(pairs, options)));
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      auto others = pairs;
      others[i].weight = 1e-12;  // As good as absent, and the normalisation stays the same.
      others[i].enabled = options.smoothing > 0;
      ASSERT_NEAR(*report.rows[i].leave_one_out, worst_miss(fitted(others, options), {pairs[i]}),
                  1e-6)
          << settings;
    }
  }
}

TEST(LeaveOneOut, TheSparseSolverAgreesWithRefitting) {
  auto pairs = noisy_wave(700, 1);
  for (const Pair& far : grid_pairs(700, {5000, 0, 900, 700}, 0.1, 2)) pairs.push_back(far);
  const Options options = options_of("kernel=wendland-c2 shape=90");
  const PairsReport report = value_of(inspect_pairs(fitted(pairs, options)));
  for (std::size_t i = 0; i < pairs.size(); i += 151) {
    auto others = pairs;
    others[i].enabled = false;
    ASSERT_NEAR(*report.rows[i].leave_one_out, worst_miss(fitted(others, options), {pairs[i]}),
                1e-6);
  }
}

TEST(BendingEnergy, IsTheIntegralOfTheSquaredSecondDerivatives) {
  const Warp warp =
      fitted(pairs_of("-50,-50 -50,-50  50,-50 50,-50  50,50 50,50  -50,50 -50,50  9,4 0,0"));
  double integral = 0;
  constexpr double kStep = 0.01;
  for (int j = -300; j < 300; ++j) {  // A grid that widens towards infinity.
    for (int i = -300; i < 300; ++i) {
      const Point u{(i + 0.5) / 60, (j + 0.5) / 60};
      const Point p{40 * std::sinh(u.x), 40 * std::sinh(u.y)};
      const Matrix2 here = *warp.jacobian(p);
      for (const Point way : {Point{kStep, 0}, Point{0, kStep}}) {
        const Matrix2 there = *warp.jacobian(p + way);
        for (const double d :
             {there.xx - here.xx, there.xy - here.xy, there.yx - here.yx, there.yy - here.yy}) {
          integral += std::pow(d / kStep * 40 / 60, 2) * std::cosh(u.x) * std::cosh(u.y);
        }
      }
    }
  }
  EXPECT_NEAR(*bending_energy(warp), integral, 0.01 * integral);
  EXPECT_NEAR(*bending_energy(fitted(affine_pairs({2, 1, 0, 3}, {}), options_of("kernel=linear"))),
              0, 1e-12);
}

}  // namespace
}  // namespace rubbersheet::test
