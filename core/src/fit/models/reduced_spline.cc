// model=spline with fewer centres than pairs.
#include "fit/matches/degenerate.h"
#include "fit/matches/weights.h"
#include "fit/models/models.h"
#include "fit/spline/problem.h"
#include "fit/spline/reduced.h"

namespace rubbersheet {
namespace {

// The direct solver suits every kernel, so it is used as long as it is quick enough.
bool solves_directly(const JobSize& size, const Options& options) {
  const double seconds = direct_seconds(size.pairs, size.all_centres(), size.exact);
  return seconds <= attempt_seconds(options) ||
         seconds < iterative_seconds(size.pairs, size.all_centres());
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

  ReducedSolution solution;
  if (solves_directly(size_of(matches, options), options)) {
    solution = solve_directly(problem, execution);
  } else {
    solution = {solve_iteratively(problem, execution), [problem](const Execution& later) {
                  return solve_directly(problem, later).estimate_errors(later);
                }};
  }
  return {.map = sum_of(problem.centres.system, solution.spline),
          .smoothing = options.smoothing,
          .shape = problem.centres.system.basis.shape,
          .estimate_errors = [of_all = solution.estimate_errors,
                              count = matches.size()](const Execution& later) {
            std::vector<ErrorEstimate> estimates = of_all(later);
            // Anchors follow all the matches, the one left out too.
            for (ErrorEstimate& e : estimates) e.sure = e.sure && estimates.size() == count;
            estimates.resize(count);
            return estimates;
          }};
}

}  // namespace rubbersheet
