// model=similarity and model=affine (Bartoli's FA warp).
#include "fit/constraints/flat_fit.h"
#include "fit/constraints/scale.h"
#include "fit/models/table.h"
#include "maps/types/radial_sum.h"

namespace rubbersheet {
namespace {

Fit flat_model(std::span<const Match> given, const FlatFit& flat) {
  // Of the area that the two sides' sizes would suggest, less than this is rounding.
  constexpr double kLeastArea = 1e-18;
  const double scale = pixel_size(given, &Match::to) / pixel_size(given, &Match::from);
  if (!(std::abs(determinant(flat.linear)) > kLeastArea * scale * scale)) {
    fail(error_code::kDegeneratePairs,
         message("The best flat fit to these pairs collapses the picture. Check that sources and "
                 "targets are in the same order."));
  }
  // Leaving a match out of a linear fit divides its residual by 1 - leverage.
  const auto estimate = [flat,
                         matches = std::vector(given.begin(), given.end())](const Execution&) {
    // Below this the others may lie on one line, or the residual is lost in rounding.
    constexpr double kLeastRest = 1e-3;
    std::vector<ErrorEstimate> estimates(matches.size());
    for (std::size_t i = 0; i < matches.size(); ++i) {
      const double rest = matches[i].exact() ? 0 : 1 - flat.leverage(matches[i]);
      if (rest > kLeastRest)
        estimates[i] = {distance(flat.map() * (matches[i].from), matches[i].to) / rest, true};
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

}  // namespace rubbersheet
