#include "fit/solvers/spline/tune.h"

#include "base/minimise.h"
#include "fit/constraints/samples.h"
#include "fit/selection/leave_one_out.h"

namespace rubbersheet {
namespace {

double leave_one_out_score(const SplineProblem& problem, const Execution& execution) {
  const std::optional<SolvedSpline> solved = solve_spline(problem, execution);
  return solved ? mean_square_error(problem.matches, solved->leave_one_out(execution)) : kInfinity;
}

// Leaves the best smoothing in `problem`, and returns its score.
double tune_smoothing(SplineProblem& problem, const Execution& execution) {
  const auto score = [&](double smoothing) {
    problem.smoothing = smoothing;
    return leave_one_out_score(problem, execution);
  };
  // One for each power of ten, from what changes nothing to what is flat.
  const Minimum best = minimise_on_log_scale(score, 1e-8, 1e4, 13);
  const double exact = score(0);
  problem.smoothing = exact <= best.value ? 0 : best.argument;
  return std::min(exact, best.value);
}

}  // namespace

bool tune_problem(SplineProblem& problem, Tune tune, const Execution& execution) {
  const bool shapes = tune != Tune::smoothing && problem.basis.shape > 0;
  const bool smooths = tune != Tune::shape;
  if (!shapes && !smooths) return true;
  SplineProblem trial = problem;
  // As many as a second allows: 20 fits for one parameter, and 300 for both.
  trial.matches = sample_patches(problem.matches, shapes && smooths ? 240 : 600);
  const auto score_shape = [&](double shape) {
    trial.basis.shape = shape;
    return smooths ? tune_smoothing(trial, execution) : leave_one_out_score(trial, execution);
  };

  double shape = problem.basis.shape;
  if (shapes) {
    // A compact kernel must reach its neighbours, and stay sparse where the pairs are many.
    const bool compact = problem.basis.is_compact();
    const double spacing = mean_spacing(problem.matches);
    const double low = compact ? 1.5 : 1.0 / 16;
    const double high = compact && problem.matches.size() > 2000 ? 8 : 64;
    shape = minimise_on_log_scale(score_shape, low * spacing, high * spacing, 9).argument;
  }
  if (score_shape(shape) == kInfinity) return false;
  problem.basis.shape = shape;
  problem.smoothing = trial.smoothing;
  return true;
}

}  // namespace rubbersheet
