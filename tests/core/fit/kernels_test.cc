#include <gtest/gtest.h>

#include "maps/summation/kernel.h"
#include "support/reference_spline.h"

namespace rubbersheet::test {
namespace {

constexpr Rect kKernelSheet{0, 0, 800, 600};
constexpr Rect kAroundSheet{-800, -600, 2400, 1800};

class EveryKernel : public testing::TestWithParam<std::string> {
 protected:
  static Options with(const std::string& more = "") { return options_of(GetParam() + ' ' + more); }
};

TEST_P(EveryKernel, AgreesWithAnIndependentDenseSolve) {
  Random random(1);
  std::vector<Pair> pairs;
  for (int i = 0; i < 40; ++i) {
    const Point source = random.in(kKernelSheet);
    pairs.push_back(
        {source, source + random.jitter(10), "", true, i % 7 == 0 ? kExact : 1 + i % 3});
  }
  for (const char* more : {"", "smoothing=0.03", "affine-part=0", "shape=35"}) {
    Options options = with(more);
    if (!options.affine_part && !traits_of(options.kernel).fades) continue;
    const Warp warp = fitted(pairs, options);
    EXPECT_EQ(warp.smoothing(), options.smoothing);
    options.shape = warp.shape();
    const ReferenceSpline reference(pairs, options);
    for (int i = 0; i < 100; ++i) {
      const Point p = i < 40 ? pairs[i].target : random.in(kKernelSheet);
      ASSERT_LT(distance(source_of(warp, p), reference.at(p)), 1e-5) << more;
    }
  }
}

TEST_P(EveryKernel, InterpolatesAndHasATrueInverseAndJacobian) {
  for (unsigned seed = 1; seed <= 3; ++seed) {
    const auto pairs = grid_pairs(10 * static_cast<int>(seed), kKernelSheet, 0.05, seed);
    for (const char* direction : {"direction=backward", "direction=forward"}) {
      const Warp warp = fitted(pairs, with(direction));
      // An inverse is only as sharp as a cusp lets it be.
      EXPECT_LT(worst_miss(warp, pairs),
                with(direction).direction == Direction::forward ? 0.1 : 1e-7);
      EXPECT_LT(worst_round_trip(warp, kAroundSheet), 1e-6);
      EXPECT_LT(worst_jacobian_error(warp, kKernelSheet), 1e-5);
    }
  }
}

TEST_P(EveryKernel, ReproducesAffineMaps) {
  const Matrix2 m{0.9, -0.4, 0.2, -1.3};
  auto pairs = grid_pairs(20, kKernelSheet, 0, 2);
  for (Pair& pair : pairs) pair.source = m * pair.target + Point{5, 7};
  const Warp warp = fitted(pairs, with());
  Random random(3);
  for (int i = 0; i < 50; ++i) {
    const Point p = random.in(kAroundSheet);
    ASSERT_LT(distance(source_of(warp, p), m * p + Point{5, 7}), 1e-6);
  }
}

TEST_P(EveryKernel, IsUnchangedByShiftingTurningAndResizing) {
  const auto pairs = grid_pairs(25, kKernelSheet, 0.2, 4);
  Options options = with("smoothing=0.01");
  const Warp warp = fitted(pairs, options);
  const auto moved = [](Point p) { return Matrix2{1.8, -2.4, 2.4, 1.8} * p + Point{-4000, 900}; };
  auto moved_pairs = pairs;
  for (Pair& pair : moved_pairs) pair = {moved(pair.source), moved(pair.target)};
  if (options.kernel == Kernel::r_log_r) options.shape = 3;  // Its rule is in pixels.
  const Warp moved_warp = fitted(moved_pairs, options);
  Random random(5);
  for (int i = 0; i < 50; ++i) {
    const Point p = random.in(kKernelSheet);
    ASSERT_LT(distance(source_of(moved_warp, moved(p)), moved(source_of(warp, p))), 1e-6);
  }
}

TEST_P(EveryKernel, SmoothsSteadilyTowardsTheLeastSquaresAffineMap) {
  // The bumps are orthogonal to 1, x and y, so the least-squares map is the identity.
  std::vector<Pair> pairs;
  for (int j = -2; j <= 2; ++j) {
    for (int i = -2; i <= 2; ++i) {
      const Point target{100.0 * i, 100.0 * j};
      pairs.push_back({target + Point{3.0 * (i * i - 2), 2.0 * i * j}, target});
    }
  }
  double previous = 0;
  for (int exponent = -4; exponent <= 10; ++exponent) {
    const Warp warp = fitted(pairs, with("smoothing=1e" + std::to_string(exponent)));
    double residual = 0;
    for (const Pair& p : pairs)
      residual += std::pow(distance(source_of(warp, p.target), p.source), 2);
    EXPECT_GE(residual, previous - 1e-6) << exponent;
    previous = residual;
    if (exponent == 10) {
      EXPECT_LT(distance(source_of(warp, {170, -40}), {170, -40}), 1e-5);
    }
  }
}

TEST_P(EveryKernel, HasTheOptionsThatItsTraitsSay) {
  const KernelTraits traits = traits_of(with().kernel);
  EXPECT_EQ(find_option("shape")->applies(with()), traits.has_shape());
  EXPECT_EQ(find_option("affine-part")->applies(with()), traits.fades);
  EXPECT_EQ(contains(notices_of(fitted({}, with("affine-part=0"))), "It needs kernel ="),
            !traits.fades);
}

INSTANTIATE_TEST_SUITE_P(Kernels, EveryKernel, testing::ValuesIn(every("kernel")));

// Chen and Geman's example 2: a 5x5 grid whose centre is raised by 1.
TEST(ChenGeman, RaisedCentre) {
  std::vector<Pair> pairs;
  for (int j = -2; j <= 2; ++j) {
    for (int i = -2; i <= 2; ++i) {
      pairs.push_back({{1.0 * i, j + (i == 0 && j == 0 ? 1.0 : 0.0)}, {1.0 * i, 1.0 * j}});
    }
  }
  for (const auto& [kernel, dip, outside] : {std::tuple{"kernel=thin-plate", -0.0862, 0.0933},
                                             std::tuple{"kernel=linear", -0.0187, -0.0096},
                                             std::tuple{"kernel=cubic", -0.1354, 0.3742}}) {
    const Warp warp = fitted(pairs, options_of(kernel));
    double lowest = 0;
    for (int i = 0; i <= 1000; ++i)
      lowest = std::min(lowest, source_of(warp, {1 + i / 1000.0, 0}).y);
    EXPECT_NEAR(lowest, dip, 5e-5) << kernel;
    EXPECT_NEAR(source_of(warp, {4, 0}).y, outside, 5e-5) << kernel;
  }
}

// Their example 1: a notch in a rectangle's top is pulled straight.
TEST(ChenGeman, LocalKernelsBendTheFixedEdgesLess) {
  const auto pairs = pairs_of(
      "0,0 0,0  100,0 100,0  150,50 150,0  200,0 200,0  300,0 300,0 "
      "300,200 300,200  150,200 150,200  0,200 0,200");
  const auto bend = [&](const char* kernel) {
    const Warp warp = fitted(pairs, options_of(kernel));
    double most = 0;
    for (int x = 0; x <= 100; ++x) {
      for (const Point p : {Point{1.0 * x, 0}, Point{3.0 * x, 200}}) {
        most = std::max(most, distance(source_of(warp, p), p));
      }
    }
    return most;
  };
  EXPECT_LT(bend("kernel=linear"), 0.5 * bend("kernel=thin-plate"));
  EXPECT_LT(bend("kernel=r-log-r"), 0.5 * bend("kernel=thin-plate"));
}

TEST(ChenGeman, ExponentTwoIsRefused) {
  const auto pairs = grid_pairs(9, kKernelSheet, 0.1, 1);
  EXPECT_PRED2(contains, error_of(fit(pairs, options_of("kernel=power exponent=2"))), "singular");
  EXPECT_FALSE(fit(pairs, options_of("kernel=power exponent=4")));
}

TEST(Shape, FollowsThePairsAndNotTheBorderPins) {
  const Warp warp = fitted(pairs_of("390,300 400,300  490,300 500,300"),
                           options_of("kernel=multiquadric pin=edges"), {.input = kKernelSheet});
  EXPECT_EQ(warp.shape(), 200);
}

TEST(Wendland, TheSupportGrowsUntilEveryPointHasANeighbour) {
  auto pairs = grid_pairs(100, {0, 0, 100, 100}, 0.1, 1);
  pairs.push_back({{400, 50}, {400, 50}});
  EXPECT_GT(fitted(pairs, options_of("kernel=wendland-c2")).shape(), 305);
}

TEST(Wendland, ManyPairsAreSolvedSparsely) {
  const auto pairs = grid_pairs(12'000, {0, 0, 4000, 3000}, 0.08, 1);
  EXPECT_LT(worst_miss(fitted(pairs, options_of("kernel=wendland-c2")), pairs), 1e-6);
  EXPECT_PRED2(contains, error_of(fit(pairs)), "Choose a Wendland kernel");
}

TEST(IllConditioned, AWideGaussianIsRepairedAndDrawsNoNoise) {
  const auto pairs = grid_pairs(60, kKernelSheet, 0.1, 8);
  for (const char* shape : {"300", "1000", "1e5"}) {
    const Warp warp = fitted(pairs, options_of(std::string("kernel=gaussian shape=") + shape));
    EXPECT_PRED2(contains, notices_of(warp), "ill-conditioned");
    EXPECT_GT(warp.smoothing(), 0);
    Random random(1);
    for (int i = 0; i < 300; ++i) {
      const Point p = random.in(kKernelSheet);
      const Point next = p + Point{0.1, 0};
      ASSERT_LT(distance(source_of(warp, p), p), 80) << shape;
      ASSERT_LT(distance(source_of(warp, p), source_of(warp, next)), 0.2) << shape;
    }
  }
}

TEST(IllConditioned, NearlyCoincidentPointsAreRepairedOrRefused) {
  auto pairs = grid_pairs(12, kKernelSheet, 0.05, 9);
  pairs.push_back({pairs[4].source + Point{8, 0}, pairs[4].target + Point{0.02, 0}});
  const Warp warp = fitted(pairs);
  EXPECT_PRED2(contains, notices_of(warp), "ill-conditioned");
  EXPECT_LT(distance(source_of(warp, {400, 300}), {400, 300}), 40);
  pairs.back().target = pairs[4].target + Point{1e-9, 0};
  EXPECT_PRED2(contains, error_of(fit(pairs)), "Pairs 5 and 13");
}

}  // namespace
}  // namespace rubbersheet::test
