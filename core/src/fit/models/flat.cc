// model=similarity, affine and perspective: the warps that keep lines straight, by least squares.
// The last two are the FA and FP warps of Bartoli, Perriollat and Chambon, "Generalized Thin-Plate
// Spline Warps" (2007).
#include "fit/constraints/flat_fit.h"
#include "fit/constraints/scale.h"
#include "fit/models/table.h"
#include "fit/solvers/projective/homography.h"
#include "fit/solvers/projective/two_views.h"
#include "maps/types/radial_sum.h"

namespace rubbersheet {
namespace {

Fit flat_model(std::span<const Match> given, const FlatFit& flat) {
  // A determinant below this share of what the two sides' units suggest is only rounding.
  constexpr double kLeastArea = 1e-18;
  const double scale = pixel_size(given, &Match::to) / pixel_size(given, &Match::from);
  if (!(std::abs(determinant(flat.linear)) > kLeastArea * scale * scale)) {
    fail(error_codes::kDegeneratePairs,
         message("The best flat fit to these pairs collapses the picture. Check that sources and "
                 "targets are in the same order."));
  }
  // Leaving a match out of a linear fit divides its residual by its redundancy, 1 - leverage.
  const auto estimate = [flat,
                         matches = std::vector(given.begin(), given.end())](const Execution&) {
    // Below this the other matches may lie on one line, or the residual is lost in rounding.
    constexpr double kLeastRedundancy = 1e-3;
    std::vector<ErrorEstimate> estimates(matches.size());
    for (std::size_t i = 0; i < matches.size(); ++i) {
      const double redundancy = matches[i].exact() ? 0 : 1 - flat.leverage(matches[i]);
      if (redundancy > kLeastRedundancy)
        estimates[i] = {distance(flat.map() * matches[i].from, matches[i].to) / redundancy, true};
    }
    return estimates;
  };
  return {.map = std::make_shared<RadialSum>(flat.map()), .estimate_errors = estimate};
}

}  // namespace

Fit fit_similarity_model(std::span<const Match> matches, const Options& options,
                         const Execution& /*execution*/) {
  return flat_model(matches, solve_similarity(matches, options.mirror));
}

Fit fit_affine_model(std::span<const Match> matches, const Options& /*options*/,
                     const Execution& /*execution*/) {
  return flat_model(matches, solve_affine(matches));
}

Fit fit_perspective(std::span<const Match> matches, const Options& /*options*/,
                    const Execution& execution) {
  const NormalisedMatches normalised(matches);
  if (const auto fitted = fit_homography(normalised.lifted, execution)) {
    return homography_fit(normalised, fitted->matrix);
  }
  if (!linear_homography(normalised.lifted)) {
    fail(error_codes::kDegeneratePairs,
         message("The perspective model needs four pairs of which no three lie on one line."));
  }
  fail(error_codes::kNoSolution,
       message(
           "No perspective fits these pairs: some would lie beyond the horizon. Check that sources "
           "and targets are in the same order, or turn on reject-outliers."));
}

}  // namespace rubbersheet
