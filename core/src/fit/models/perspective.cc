// model=perspective: a homography (Bartoli's FP warp).
#include "fit/models/table.h"
#include "fit/projective/homography.h"
#include "fit/projective/two_views.h"

namespace rubbersheet {

Fit fit_perspective(std::span<const Match> matches, const Options& /*options*/,
                    const Execution& execution) {
  const Frames frames(matches);
  if (const auto fitted = fit_homography(frames.lifted, execution)) {
    return homography_fit(frames, fitted->matrix);
  }
  if (!linear_homography(frames.lifted)) {
    fail(message("The perspective model needs four pairs of which no three lie on one line."));
  }
  fail(message(
      "No perspective fits these pairs: some would lie beyond the horizon. Check that sources "
      "and targets are in the same order, or turn on reject-outliers."));
}

}  // namespace rubbersheet
