#include <gtest/gtest.h>

#include <complex>

#include "rubbersheet/inspect.h"
#include "support/scenes.h"

namespace rubbersheet::test {
namespace {

constexpr Rect kMiddle{240, 160, 160, 160};

class EveryModel : public testing::TestWithParam<std::string> {
 protected:
  static Options with(const std::string& more = "") { return options_of(GetParam() + ' ' + more); }
  static std::vector<Pair> sheet(int count = 30) {
    return SheetScene(2, 400, 0.6).pairs(count, 0.2);
  }
};

TEST_P(EveryModel, HasAJacobianAnInverseAndAnAccurateField) {
  for (const char* direction : {"direction=backward", "direction=forward"}) {
    const Warp warp = fitted(sheet(), with(direction));
    EXPECT_LT(worst_jacobian_error(warp, kMiddle), 1e-5);
    EXPECT_LT(worst_round_trip(warp, kMiddle), 1e-6);
    EXPECT_LE(worst_field_error(warp, kMiddle, 0.01), 0.01);
  }
}

TEST_P(EveryModel, ReproducesARigidMotion) {
  // A mean of moves can only shift.
  const Matrix2 turn = with().model == Model::shepard ? Matrix2{} : Matrix2{0.6, -0.8, 0.8, 0.6};
  const auto moved = [&](Point p) { return turn * p + Point{40, -9}; };
  auto pairs = sheet();
  for (Pair& pair : pairs) pair.source = moved(pair.target);
  EXPECT_LT(distance(source_of(fitted(pairs, with()), {100, 500}), moved({100, 500})), 1e-6);
}

TEST_P(EveryModel, LeaveOneOutErrorsAgreeWithRefitting) {
  const auto pairs = sheet();
  const PairsReport report = value_of(inspect_pairs(fitted(pairs, with())));
  double sum = 0;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    auto others = pairs;
    others[i].enabled = false;
    sum += std::pow(worst_miss(fitted(others, with()), {pairs[i]}), 2);
  }
  EXPECT_NEAR(*report.leave_one_out_rms / std::sqrt(sum / 30), 1, 1e-3);
}

TEST_P(EveryModel, RejectsGrossErrorsByNumber) {
  auto pairs = SheetScene(2, 20000, 0.02).pairs(60, 0.2);
  for (Pair& pair : pairs) pair.source = 0.5 * (pair.source + pair.target) + Point{0, 5};
  pairs[4].source.y += 60;
  pairs[33].source.y -= 45;
  const Warp warp = fitted(pairs, with("reject-outliers=1"));
  EXPECT_EQ(warp.outliers(), (std::vector{5, 34}));
  EXPECT_PRED2(contains, notices_of(warp), "2 pairs were rejected as outliers: 5, 34.");
  const PairsReport report = value_of(inspect_pairs(warp));
  EXPECT_TRUE(report.rows[4].outlier && !report.rows[4].used && report.used == 58);
  EXPECT_NEAR(*report.rows[4].residual, 60, 2);
  EXPECT_LT(fitted(pairs, with("reject-outliers=1 outlier-distance=52")).outliers().size(), 2);
}

TEST_P(EveryModel, CanPreventFolds) {
  auto pairs = sheet(14);
  std::swap(pairs[0].source, pairs[1].source);
  const auto warp = fit(pairs, with("prevent-folds=1"));
  ASSERT_TRUE(warp) << error_of(warp);
  EXPECT_GT(value_of(inspect_folds(*warp, kMiddle)).min_jacobian, 0);
}

std::vector<std::string> every_model() {
  std::vector<std::string> settings = every("model");
  settings.emplace_back("centres=12");
  return settings;
}

INSTANTIATE_TEST_SUITE_P(Models, EveryModel, testing::ValuesIn(every_model()));

TEST(Models, SayWhatTheyNeed) {
  const auto three = pairs_of("0,0 1,1  90,0 95,3  0,70 2,75");
  EXPECT_PRED2(contains, error_of(fit(three, options_of("model=perspective"))),
               "at least 4 different pairs, and there are 3");
  EXPECT_PRED2(contains, error_of(fit(three, options_of("model=surface-perspective"))),
               "at least 7");
  EXPECT_PRED2(contains,
               error_of(fit(pairs_of("0,0 0,0 1,1 2,2 5,5 9,9"), options_of("model=affine"))),
               "one line");
  EXPECT_PRED2(contains,
               error_of(fit(pairs_of("0,0 0,0  90,0 90,0  80,90 10,70  0,95 95,120"),
                            options_of("model=perspective"))),
               "horizon");
  EXPECT_PRED2(contains, notices_of(fitted(three, options_of("model=affine smoothing=1"))),
               "smoothing has no effect here. It needs model = spline, surface,");
}

TEST(Perspective, BeyondTheHorizonIsOutside) {
  // A road: the target's parallel sides meet at y = 100, and the source's do not meet.
  const auto pairs = pairs_of("0,300 0,300  400,300 400,300  0,0 150,150  400,0 250,150");
  for (const char* direction : {"direction=backward", "direction=forward"}) {
    const Options options =
        options_of(std::string("model=perspective abyss-policy=loop ") + direction);
    const Warp warp = fitted(pairs, options);
    EXPECT_TRUE(warp.to_source({200, 101}) && !warp.to_source({200, 99}));
    const Picture output =
        rendered(warp, options, noise_picture({0, 0, 400, 300}), {180, 60, 40, 60});
    for (int y = 60; y < 120; ++y) ASSERT_EQ(output.at(200, y)[3], y < 100 ? 0 : 1) << y;
    EXPECT_LE(worst_field_error(warp, {128, 64, 128, 128}, 0.01), 0.01);

    const OutputExtent extent =
        value_of(output_extent(warp, options_of("extent=fit"), {0, 0, 400, 900}));
    EXPECT_PRED2(contains, extent.notice, "clipped");
    EXPECT_LT(std::max(extent.rect.width, extent.rect.height), 4000);
  }
}

TEST(Perspective, MinimisesTheTransferError) {
  auto pairs = SheetScene(5, 250, 0.4).pairs(30, 2);
  const Warp warp = fitted(pairs, options_of("model=perspective"));
  Random random(1);
  for (int trial = 0; trial < 30; ++trial) {
    std::vector<Pair> nudged;
    for (const Point p : {Point{200, 120}, Point{440, 120}, Point{440, 360}, Point{200, 360}}) {
      nudged.push_back({source_of(warp, p) + random.jitter(0.02), p});
    }
    ASSERT_GT(rms_miss(fitted(nudged, options_of("model=perspective")), pairs),
              rms_miss(warp, pairs));
  }
}

TEST(Centres, FewOfThemAverageOutNoise) {
  SheetScene scene(6, 400, 0.3, -0.1);
  const auto pairs = scene.pairs(600, 1);
  const auto truth = scene.pairs(200, 0);
  const double exact = rms_miss(fitted(pairs), truth);
  EXPECT_LT(rms_miss(fitted(pairs, options_of("centres=25")), truth), 0.5 * exact);
  EXPECT_LT(rms_miss(fitted(pairs, options_of("centres=150 tune=smoothing")), truth), 0.5 * exact);
}

// The paper's equations 5 to 8, with points as complex numbers.
Point schaefer(const std::vector<Pair>& pairs, Point v, Model model) {
  using Complex = std::complex<double>;
  const auto z = [](Point p) { return Complex(p.x, p.y); };
  std::vector<Pair> weighted = pairs;
  double total = 0;
  Complex p_star;
  Complex q_star;
  for (Pair& pair : weighted) {
    total += pair.weight = 1 / std::norm(z(pair.target) - z(v));
    p_star += pair.weight * z(pair.target);
    q_star += pair.weight * z(pair.source);
  }
  if (model == Model::mls_affine) return source_of(fitted(weighted, options_of("model=affine")), v);
  Complex turn;
  double mu = 0;
  for (const Pair& pair : weighted) {
    turn += pair.weight * (z(pair.source) - q_star / total) *
            std::conj(z(pair.target) - p_star / total);
    mu += pair.weight * std::norm(z(pair.target) - p_star / total);
  }
  const Complex f =
      (z(v) - p_star / total) * turn / (model == Model::mls_rigid ? std::abs(turn) : mu) +
      q_star / total;
  return {f.real(), f.imag()};
}

TEST(MovingLeastSquares, FollowsThePaperAndMeetsEveryPair) {
  const auto pairs = grid_pairs(11, kMiddle, 0.3, 3);
  for (const char* model : {"model=mls-rigid", "model=mls-similarity", "model=mls-affine"}) {
    const Warp warp = fitted(pairs, options_of(model));
    EXPECT_LT(worst_miss(warp, pairs), 1e-9);
    Random random(4);
    for (int i = 0; i < 50; ++i) {
      const Point v = random.in({0, 0, 640, 480});
      ASSERT_LT(distance(source_of(warp, v), schaefer(pairs, v, options_of(model).model)), 1e-8);
    }
    const auto line = pairs_of("0,100 0,100  150,100 150,130  300,100 300,100");
    EXPECT_NEAR(determinant(*fitted(line, options_of(model)).jacobian({150, 20})), 1, 0.4);
  }
}

TEST(Outliers, ASplineFindsGrossErrorsAndKeepsRealBulges) {
  int found = 0;
  int lost = 0;
  constexpr int kTrials = 20;
  for (unsigned seed = 1; seed <= kTrials; ++seed) {
    Random random(seed);
    const Point bulge = random.in({200, 200, 600, 400});
    std::vector<Pair> pairs;
    for (int i = 0; i < 200; ++i) {
      const Point p = random.in({0, 0, 1000, 800});
      const double angle = random.between(0, 7);
      const Point gross =
          (i % 5 == 0 ? random.between(20, 150) : 0) * Point{std::cos(angle), std::sin(angle)};
      const Point bent = Point{20 * std::sin(p.y / 150), 15 * std::cos(p.x / 130)} +
                         std::exp(-std::pow(distance(p, bulge) / 110, 2)) * Point{30, -20};
      pairs.push_back({p + bent + random.noise(0.7) + gross, p});
    }
    const std::vector<int> outliers = fitted(pairs, options_of("reject-outliers=1")).outliers();
    for (const int number : outliers) ++(number % 5 == 1 ? found : lost);
    EXPECT_EQ(fitted(pairs, options_of("reject-outliers=1"), {.threads = 3}).outliers(), outliers);
  }
  std::printf("found %.1f%%, lost %.2f%%\n", found / 0.4 / kTrials, lost / 1.6 / kTrials);
  EXPECT_GE(found, 0.95 * 40 * kTrials);
  EXPECT_LE(lost, 0.02 * 160 * kTrials);
}

TEST(Outliers, BorderPinsDoNotMakeGoodPairsLookWrong) {
  const Rect input{0, 0, 900, 700};
  EXPECT_TRUE(fitted(grid_pairs(20, input, 0.08, 1), options_of("reject-outliers=1 pin=edges"),
                     {.input = input})
                  .outliers()
                  .empty());
}

TEST(Outliers, RansacCopesWithMostlyWrongMatchesAtAnyScale) {
  for (const double sigma : {0.0, 0.5, 4.0}) {
    Random random(3);
    auto pairs = grid_pairs(200, {0, 0, 2000, 1500}, 0, 1);
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      const Point p = pairs[i].target;
      pairs[i].source = i % 4 != 0 ? random.in({0, 0, 2000, 1500})
                                   : (1 / (1 + 2e-4 * p.x)) * p + random.noise(sigma);
    }
    const Warp warp = fitted(pairs, options_of("model=perspective reject-outliers=1"));
    EXPECT_NEAR(warp.outliers().size(), 150, 1) << sigma;
    EXPECT_LT(distance(source_of(warp, {1250, 500}), {1000, 400}), 1e-6 + sigma);
  }
}

}  // namespace
}  // namespace rubbersheet::test
