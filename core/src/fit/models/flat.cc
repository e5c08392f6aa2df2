// model=similarity and model=affine (Bartoli's FA warp).
#include "fit/models/models.h"
#include "maps/radial_sum.h"

namespace rubbersheet {
namespace {

// Leaving a match out of a linear fit divides its residual by 1 - leverage.
Fit flat_fit(std::span<const Match> given, const Affine& map, bool is_similarity) {
  if (!(std::abs(determinant(map.matrix)) > 1e-18)) {
    fail(
        message("The best flat fit to these pairs collapses the picture. Check that sources and "
                "targets are in the same order."));
  }
  const auto leave_one_out = [=,
                              matches = std::vector(given.begin(), given.end())](const Execution&) {
    const Moments m = moments_of(matches);
    const double trace = m.from_from.xx + m.from_from.yy;
    const Matrix2 metric = inverse(is_similarity ? Matrix2{trace, 0, 0, trace} : m.from_from);
    std::vector<double> errors;
    for (const Match& match : matches) {
      const Point offset = match.from - m.from;
      const double rest = 1 - match.finite_weight() * (1 / m.weight + dot(offset, metric * offset));
      errors.push_back(rest > 1e-11 ? distance(map(match.from), match.to) / rest : kUnknown);
    }
    return errors;
  };
  return {.map = std::make_shared<RadialSum>(map), .leave_one_out = leave_one_out};
}

}  // namespace

Fit fit_similarity_model(std::span<const Match> matches, const Options& /*options*/,
                         const Execution& /*execution*/) {
  return flat_fit(matches, fit_similarity(matches), true);
}

Fit fit_affine_model(std::span<const Match> matches, const Options& /*options*/,
                     const Execution& /*execution*/) {
  return flat_fit(matches, fit_affine(matches), false);
}

}  // namespace rubbersheet
