// The inverse of a function on a whole grid of places at once. Each root starts from a guess, and
// takes its Jacobian from its neighbours, so a step costs one value of the function and no search.
#pragma once

#include "render/fold_census.h"
#include "render/grid_slopes.h"

namespace rubbersheet {

class GridInverse {
 public:
  GridInverse(Inverted inverted, double tolerance);

  /// True if the function was seen to fold. A place may then have several roots, and the one that
  /// is found here need not be the one that a search would choose.
  bool may_fold() const { return census_ && census_->finds_fold(); }

  /// Improves `roots` until they are within the tolerance. False if that fails, or they turn over.
  bool settle(const PlaceGrid& places, Patch& roots) const;

  const Map& function() const { return *inverted_.function; }

 private:
  Inverted inverted_;
  double tolerance_;
  std::unique_ptr<FoldCensus> census_;
};

}  // namespace rubbersheet
