// model=spline: a radial basis function through the matches (Bartoli's DA warp).
#include "fit/models/table.h"
#include "fit/solvers/spline/repair.h"
#include "fit/solvers/spline/tune.h"

namespace rubbersheet {
namespace {

bool is_flat(std::span<const Match> matches, const Options& options) {
  return options.affine_part && matches.size() <= 2;
}

// The closed form keeps the shape and the anchors that the rules gave for all the matches.
std::vector<ErrorEstimate> estimate_spline_errors(const SplineProblem& problem, std::size_t count,
                                                  bool by_rule, const Execution& execution) {
  // Among more matches than this, one does not change the mean spacing enough to matter.
  constexpr std::size_t kSteadyRule = 100;
  const bool sure =
      problem.matches.size() == count && problem.repair == 0 && (!by_rule || count > kSteadyRule);
  std::vector<ErrorEstimate> estimates(count);
  if (const std::optional<SolvedSpline> solved = solve_spline(problem, execution)) {
    const std::vector<double> errors = solved->leave_one_out(execution);
    for (std::size_t i = 0; i < count; ++i)
      estimates[i] = {errors[i], sure && std::isfinite(errors[i])};
  }
  return estimates;
}

}  // namespace

Fit fit_spline(std::span<const Match> matches, const Options& options, const Execution& execution) {
  SplineProblem problem = pose_spline(matches, options);
  if (is_flat(matches, options)) return fit_similarity_model(matches, options, execution);
  const bool our_shape =
      options.shape == 0 || options.tune == Tune::shape || options.tune == Tune::both;
  Fit fit;
  fit.map = solve_or_repair(problem, our_shape, execution, fit.notices);
  fit.smoothing = problem.smoothing + problem.repair;
  fit.shape = problem.basis.shape;
  fit.estimate_errors = [problem, count = matches.size(),
                         by_rule = options.shape == 0 && fit.shape > 0](const Execution& later) {
    return estimate_spline_errors(problem, count, by_rule, later);
  };
  return fit;
}

std::optional<Options> tune_spline(std::span<const Match> matches, const Options& options,
                                   const Execution& execution) {
  if (is_flat(matches, options)) return options;
  SplineProblem problem = pose_spline(matches, options);
  if (!tune_problem(problem, options.tune, execution)) return std::nullopt;
  Options tuned = options;
  tuned.smoothing = problem.smoothing;
  if (options.tune != Tune::smoothing) tuned.shape = problem.basis.shape;
  return tuned;
}

}  // namespace rubbersheet
