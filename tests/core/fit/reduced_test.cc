#include <gtest/gtest.h>

#include "fit/constraints/from_pairs.h"
#include "fit/constraints/scale.h"
#include "fit/models/models.h"
#include "fit/selection/leave_one_out.h"
#include "fit/solvers/spline/problem.h"
#include "fit/solvers/spline/reduced.h"
#include "rubbersheet/inspect.h"
#include "support/scenes.h"

namespace rubbersheet::test {
namespace {

TEST(FewerCentres, ConjugateGradientsAgreeWithTheNormalEquations) {
  auto pairs = SheetScene(6, 400, 0.5, -0.2).pairs(900, 1);
  for (std::size_t i = 0; i < pairs.size(); ++i)
    pairs[i].weight = i % 200 == 0 ? kExact : 1.0 + i % 3;
  for (const char* settings :
       {"", "smoothing=0.05", "kernel=cubic smoothing=1e6", "kernel=wendland-c2 affine-part=0"}) {
    const Options options = options_of(settings);
    const std::vector<Match> matches = matches_from(pairs, options);
    const ReducedProblem problem{matches, working_weights(matches),
                                 choose_centres(matches, 80, options, {}), options.smoothing};
    const MapPtr direct = sum_of(problem.centres.system, solve_directly(problem, {}).spline);
    const MapPtr iterative = sum_of(problem.centres.system, solve_iteratively(problem, {}));
    for (const Match& match : matches) {
      ASSERT_LT(
          distance(iterative->at(match.from), match.exact() ? match.to : direct->at(match.from)),
          match.exact() ? 1e-6 : 0.01)
          << settings;
    }
  }
}

// With no time to fit again for any centre, every error comes from the formula.
TEST(FewerCentres, LeaveOneOutErrorsOfManyCentresAgreeWithRefitting) {
  const auto pairs = SheetScene(6, 400, 0.5).pairs(330, 1);
  const Options options = options_of("centres=310");
  const std::vector<Match> matches = matches_from(pairs, options);
  Budget budget;
  const Execution execution{.budget = &budget};
  const std::vector<double> errors = leave_one_out(matches, fit_model(matches, options, execution),
                                                   fit_model, options, 0, execution);
  double reported = 0;
  double refitted = 0;
  for (std::size_t i = 0; i < pairs.size(); i += 11) {
    auto others = pairs;
    others[i].enabled = false;
    reported += std::pow(errors[i], 2);
    refitted += std::pow(worst_miss(fitted(others, options), {pairs[i]}), 2);
  }
  EXPECT_NEAR(std::sqrt(reported / refitted), 1, 0.05);
}

TEST(FewerCentres, TuningIsNotMisledByThem) {
  SheetScene scene(7, 400, 0.5, -0.2);
  const auto pairs = scene.pairs(40, 0.02);
  const auto truth = scene.pairs(200, 0);
  EXPECT_LT(rms_miss(fitted(pairs, options_of("centres=39 tune=smoothing")), truth),
            1.1 * rms_miss(fitted(pairs, options_of("centres=39")), truth));
}

TEST(Weights, AMajorityOfNegligiblePairsAddsNoSmoothing) {
  const auto with_light = [](double weight) {
    auto pairs = SheetScene(7, 400, 0.5).pairs(60, 0.1);
    for (std::size_t i = 20; i < pairs.size(); ++i) pairs[i].weight = weight;
    return pairs;
  };
  const Pair heavy = with_light(1).front();
  for (const std::string model : {"centres=15", "model=surface", "model=spline-perspective"}) {
    const Options options = options_of(model + " smoothing=0.01");
    const Warp light = fitted(with_light(1e-6), options);
    const Warp lighter = fitted(with_light(1e-11), options);
    EXPECT_LT(distance(*light.to_source(heavy.target), *lighter.to_source(heavy.target)), 0.01)
        << model;
  }
}

TEST(LeaveOneOut, CopiesOfAPairGoTogetherInEveryModel) {
  const auto pairs = SheetScene(2, 400, 0.6).pairs(15, 1);
  auto doubled = pairs;
  doubled.push_back(pairs[4]);
  auto others = pairs;
  others[4].enabled = false;
  for (const std::string& model : every("model")) {
    const Warp warp = fitted(doubled, options_of(model));
    const PairsReport report = value_of(inspect_pairs(warp));
    const Options same = model == "model=auto" ? warp.options() : options_of(model);
    EXPECT_NEAR(*report.rows[15].leave_one_out, worst_miss(fitted(others, same), {pairs[4]}), 0.02)
        << model;
  }
}

TEST(LeaveOneOut, ExactPairsAmongManyGoATenthAtATimeWhenTimeIsShort) {
  auto pairs = SheetScene(2, 400, 0.6).pairs(200, 1);
  for (std::size_t i = 0; i < 50; ++i) pairs[i].weight = kExact;
  const Options options = options_of("centres=20");
  const std::vector<Match> matches = matches_from(pairs, options);
  Budget budget;
  const Execution execution{.threads = 1, .budget = &budget};
  const Fit fit = fit_model(matches, options, execution);
  const std::vector<double> errors = leave_one_out(matches, fit, fit_model, options, 0, execution);
  EXPECT_EQ(std::ranges::count_if(errors, [](double error) { return std::isfinite(error); }), 200);
  EXPECT_LT(budget.spent(), 15 * fit.seconds);
}

TEST(LeaveOneOut, HasNoMeanUnlessEveryPairHasAnError) {
  const auto pairs = pairs_of("0,0 0,0  50,0 51,0  100,0 100,0  150,0 149,0  70,90 72,95");
  const PairsReport report = value_of(inspect_pairs(fitted(pairs, options_of("model=affine"))));
  EXPECT_TRUE(report.rows[0].leave_one_out && !report.rows[4].leave_one_out);
  EXPECT_FALSE(report.leave_one_out_rms);
}

}  // namespace
}  // namespace rubbersheet::test
