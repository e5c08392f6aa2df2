#pragma once

#include <optional>

#include "maps/map.h"

namespace rubbersheet {

struct Root {
  Point place;
  Matrix2 jacobian;
  /// How far the map takes `place` from the value sought.
  double miss;
  /// False if the iteration stalled or was cut short.
  bool converged;
};

/// Searches for points that `map` takes to `value`. Misses are in the units of `value`.
struct Newton {
  const Map& map;
  Point value;
  /// The iteration stops at this miss.
  double converged;
  /// An iteration that stalls has still found a root if it misses by no more than this.
  double acceptable;
  /// Counts down with each evaluation of `map`. At 0, every search fails.
  int& evaluations_left;

  /// Damped Newton iteration from `p`.
  std::optional<Root> from(Point p) const;
};

}  // namespace rubbersheet
