// model=spline with fewer centres than pairs: a regression spline. This file chooses between the
// two solvers of solvers/spline/reduced.h, and narrows a kernel that proves too wide.
#include "fit/constraints/checks.h"
#include "fit/constraints/scale.h"
#include "fit/models/models.h"
#include "fit/solvers/spline/problem.h"
#include "fit/solvers/spline/reduced.h"

namespace rubbersheet {
namespace {

// The direct solver suits every kernel, so it is used as long as it is quick enough.
bool solves_directly(const JobSize& size, const Options& options) {
  const double seconds = direct_seconds(size.pairs, size.all_centres(), size.exact);
  return seconds <= first_fit_seconds(options) ||
         seconds < iterative_seconds(size.pairs, size.all_centres());
}

ReducedSolution solve_reduced(const ReducedProblem& problem, bool directly,
                              const Execution& execution) {
  if (directly) return solve_directly(problem, execution);
  const SplineSolution spline = solve_iteratively(problem, execution);
  return {spline, [problem, spline](const Execution& later) {
            // Below this mean leverage, it can stand for each match's own to within a few per cent,
            // as in generalised cross-validation.
            constexpr double kSmallLeverage = 0.1;
            const double leverage = static_cast<double>(problem.centres.matches.size()) /
                                    static_cast<double>(problem.matches.size());
            if (leverage > kSmallLeverage)
              return solve_directly(problem, later).estimate_errors(later);
            const MapPtr map = sum_of(problem.centres.system, spline);
            std::vector<ErrorEstimate> estimates;
            for (const Match& match : problem.matches) {
              estimates.push_back(
                  {match.exact() ? kUnknown : residual_of(match, *map) / (1 - leverage)});
            }
            return estimates;
          }};
}

// Halves the shape until the system can be solved. The default shape suits the few free centres,
// and can be far too wide for the border pins or exact pairs that crowd beside them.
ReducedSolution solve_or_narrow(ReducedProblem& problem, const JobSize& size,
                                const Options& options, const Execution& execution,
                                std::vector<Notice>& notices) {
  // About the ratio of a picture's side to the closest pins.
  constexpr double kMostNarrowing = 64;
  const bool directly = solves_directly(size, options);
  if (options.shape > 0 || traits_of(options.kernel).profile != Profile::rounded)
    return solve_reduced(problem, directly, execution);
  double& shape = problem.centres.system.basis.shape;
  for (const double usual = shape;; shape /= 2) {
    const Result<ReducedSolution> solution =
        attempt([&] { return solve_reduced(problem, directly, execution); });
    if (solution) {
      if (shape != usual) notices.push_back(narrowing_notice(usual, shape));
      return *solution;
    }
    if (shape * kMostNarrowing <= usual ||
        execution.seconds_left() < reduced_spline_seconds(size, options)) {
      return unwrap(solution);
    }
  }
}

}  // namespace

double reduced_spline_seconds(const JobSize& size, const Options& options) {
  return solves_directly(size, options) ? direct_seconds(size.pairs, size.all_centres(), size.exact)
                                        : iterative_seconds(size.pairs, size.all_centres());
}

Fit fit_reduced_spline(std::span<const Match> matches, const Options& options,
                       const Execution& execution) {
  ReducedProblem problem{{matches.begin(), matches.end()}, {}, {}, options.smoothing};
  if (options.affine_part) add_anchors_off_line(problem.matches);
  problem.weights = working_weights(problem.matches, options.smoothing);
  problem.centres = choose_centres(problem.matches, options.centres, options, execution);

  std::vector<Notice> notices;
  const ReducedSolution solution =
      solve_or_narrow(problem, size_of(matches, options), options, execution, notices);
  return {.map = sum_of(problem.centres.system, solution.spline),
          .smoothing = options.smoothing,
          .shape = problem.centres.system.basis.shape,
          .notices = notices,
          .estimate_errors = [of_all = solution.estimate_errors,
                              count = matches.size()](const Execution& later) {
            return without_anchors(of_all(later), count);
          }};
}

}  // namespace rubbersheet
