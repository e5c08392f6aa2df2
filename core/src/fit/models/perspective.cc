// model=perspective: a homography (Bartoli's FP warp).
#include "fit/models/table.h"
#include "fit/solvers/projective/homography.h"
#include "fit/solvers/projective/two_views.h"

namespace rubbersheet {

Fit fit_perspective(std::span<const Match> matches, const Options& /*options*/,
                    const Execution& execution) {
  const NormalisedMatches normalised(matches);
  if (const auto fitted = fit_homography(normalised.lifted, execution)) {
    return homography_fit(normalised, fitted->matrix);
  }
  if (!linear_homography(normalised.lifted)) {
    fail(error_code::kDegeneratePairs,
         message("The perspective model needs four pairs of which no three lie on one line."));
  }
  fail(error_code::kNoSolution,
       message(
           "No perspective fits these pairs: some would lie beyond the horizon. Check that sources "
           "and targets are in the same order, or turn on reject-outliers."));
}

}  // namespace rubbersheet
