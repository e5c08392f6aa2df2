// Newton's method in the plane, with a backtracking line search by Armijo's rule.
#pragma once

#include <optional>

#include "maps/map.h"

namespace rubbersheet {

struct Root {
  Point place;
  Matrix2 jacobian;
  /// How far the map takes `place` from the value sought.
  double residual;
  /// False if the iteration stalled or was cut short.
  bool converged;
};

/// Searches for points that `map` takes to `value`. Residuals are in the units of `value`.
struct Newton {
  const Map& map;
  Point value;
  /// The iteration stops at this residual.
  double converged;
  /// An iteration that stalls has still found a root if its residual is no more than this.
  double acceptable;
  /// Counts down with each evaluation of `map`. At 0, every search fails.
  int& evaluations_left;

  /// Damped Newton iteration from `p`.
  std::optional<Root> from(Point p) const;
};

}  // namespace rubbersheet
