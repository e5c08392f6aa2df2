#include "maps/inverse/newton.h"

namespace rubbersheet {

std::optional<Root> Newton::from(Point p) const {
  // Enough to halve the residual all the way from a picture's size to its rounding.
  constexpr int kMostEvaluations = 60;
  // A step damped this much is stuck on the crease of a fold.
  constexpr double kShortestStep = 1.0 / 1024;
  // Armijo's rule: a step must gain this share of what the Jacobian promises.
  constexpr double kLeastGain = 0.25;
  // Within this factor of converging, a step that gains nothing has met the map's rounding.
  constexpr double kNearlyConverged = 100;
  // Beyond this a double no longer tells pixels apart.
  constexpr double kRunaway = 1e15;
  // Some tens of a double's last digit.
  constexpr double kRounding = 1e-14;
  const double enough = converged + kRounding * length(value);

  if (!is_finite(p) || evaluations_left <= 0) return std::nullopt;
  --evaluations_left;
  Jet here = map.jet_at(p);
  double residual = distance(here.value, value);
  double fraction = 1;
  for (int i = 0; i < kMostEvaluations && residual > enough && fraction >= kShortestStep; ++i) {
    const Point next = p + fraction * (inverse(here.jacobian) * (value - here.value));
    if (!(length(next) < kRunaway) || evaluations_left <= 0) break;
    --evaluations_left;
    const Jet there = map.jet_at(next);
    const double next_residual = distance(there.value, value);
    if (next_residual < residual * (1 - kLeastGain * fraction)) {
      p = next;
      here = there;
      residual = next_residual;
      fraction = std::min(1.0, 2 * fraction);
    } else if (residual <= kNearlyConverged * enough) {
      break;
    } else {
      fraction /= 2;
    }
  }
  if (!(residual <= std::max(acceptable, enough))) return std::nullopt;
  return Root{p, here.jacobian, residual, residual <= enough};
}

}  // namespace rubbersheet
