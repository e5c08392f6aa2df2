// model=spline: a radial basis function through the matches (Bartoli's DA warp).
#include "fit/matches/degenerate.h"
#include "fit/matches/duplicates.h"
#include "fit/matches/misses.h"
#include "fit/models/models.h"
#include "fit/spline/tune.h"
#include "support/failure.h"

namespace rubbersheet {
namespace {

// An ill-conditioned system is made to behave by the smallest change that works: a narrower kernel
// if the shape was ours to choose, and otherwise a little smoothing.
MapPtr solve_or_repair(SplineProblem& problem, bool may_narrow, const Execution& execution,
                       Fit& fit) {
  if (const auto solved = solve_spline(problem, execution)) return solved->sum;

  // Each attempt on thousands of pairs takes seconds, so those get fewer and larger steps.
  const bool large = problem.matches.size() > 2000;
  SplineProblem narrower = problem;
  for (int attempt = 0; may_narrow && attempt < (large ? 1 : 3); ++attempt) {
    narrower.basis.shape /= large ? 8 : 2;
    if (const auto solved = solve_spline(narrower, execution)) {
      fit.notices.push_back(
          message("The usual shape is unstable for these points, so {0} pixels "
                  "was used instead of {1}.",
                  narrower.basis.shape, problem.basis.shape));
      problem = narrower;
      return solved->sum;
    }
  }
  for (int exponent = large ? -8 : -12; exponent <= 1; exponent += large ? 3 : 1) {
    problem.repair = std::pow(10, exponent);
    if (const auto solved = solve_spline(problem, execution)) {
      fit.notices.push_back(
          message("The fit is ill-conditioned: points nearly coincide, or the shape is too wide. "
                  "Smoothing of {0} was added to steady it.",
                  problem.repair) +
          ' ' + describe_worst_miss(problem.matches, *solved->sum));
      return solved->sum;
    }
  }
  fail(
      message("The fit is too ill-conditioned to use. Remove points that nearly coincide, make "
              "the shape smaller, or add smoothing."));
}

}  // namespace

Fit fit_spline(std::span<const Match> matches, const Options& options, const Execution& execution) {
  const MergedMatches merged = merge_duplicates(matches);
  const bool is_flat = options.affine_part && merged.matches.size() <= 2;
  // Pairs that pass as good matches may still share a point, and the repair then averages them.
  const bool may_average = options.smoothing > 0 || options.tune == Tune::smoothing ||
                           options.tune == Tune::both || options.reject_outliers;
  refuse_clashes(merged.matches, options.direction, is_flat || !may_average);
  if (options.affine_part) refuse_collapse(merged.matches);

  SplineProblem problem = pose_spline(merged.matches, options);
  if (is_flat) return fit_similarity_model(matches, options, execution);
  Fit fit;
  if (options.tune != Tune::none && !tune_spline(problem, options.tune, execution)) {
    fit.notices.push_back(too_few_to_tune());
  }
  const bool may_narrow =
      options.shape == 0 && traits_of(options.kernel).profile == Profile::rounded;
  fit.map = solve_or_repair(problem, may_narrow, execution, fit);
  fit.smoothing = problem.smoothing + problem.repair;
  fit.shape = problem.basis.shape;
  fit.leave_one_out = [problem, merged](const Execution& later) {
    const std::optional<SolvedSpline> solved = solve_spline(problem, later);
    return merged.for_each_given(solved ? solved->leave_one_out(later)
                                        : std::vector(problem.matches.size(), kUnknown));
  };
  return fit;
}

}  // namespace rubbersheet
