// Newton's method on a grid of 8 by 8 points at once. Each root starts from a guess, and takes its
// Jacobian from finite differences with its neighbours, so a step costs one value of the function.
// That renders a forward warp several times faster than a search for each point does.
#pragma once

#include <mutex>

#include "maps/summation/chebyshev.h"

namespace rubbersheet {

struct PointGrid {
  std::array<double, kNodes> xs;
  std::array<double, kNodes> ys;
};

/// The Jacobian of the inverse at each point of a grid.
struct GridJacobians {
  Patch by_x;
  Patch by_y;
};

/// What one Newton step on a grid did.
struct GridStep {
  /// The longest of the steps. Not finite if any step is not.
  double longest;
  double largest_residual;
  /// Bounds on the singular values of all the Jacobians.
  double steepest;
  double shallowest;
  /// False if some of the Jacobians mirror, and others do not.
  bool same_orientation;
};

/// Safe from several threads.
class GridInverse {
 public:
  GridInverse(SearchFunction search, double tolerance)
      : search_(std::move(search)), tolerance_(tolerance) {}

  const Map& function() const { return *search_.function; }

  /// True if the function was seen to fold. A point may then have several roots, and the one that
  /// is found here need not be the one that a search would choose.
  bool may_fold() const;

  /// Improves the guesses in `roots` until they are within the tolerance. False if they do not
  /// converge, or straddle a fold.
  bool solve(const PointGrid& places, Patch& roots) const;

 private:
  SearchFunction search_;
  double tolerance_;
  mutable std::once_flag probed_;
  mutable bool seen_to_fold_ = false;
};

}  // namespace rubbersheet
