// The arithmetic of Newton steps on a grid of 8 by 8 places, in vector code.
#pragma once

#include "maps/summation/patch.h"

namespace rubbersheet {

struct PlaceGrid {
  std::array<double, kNodes> xs;
  std::array<double, kNodes> ys;
};

/// The Jacobian at each place.
struct Slopes {
  Patch by_x;
  Patch by_y;
};

/// Finds each place's slopes from two of its neighbours on each axis.
class GridSlopes {
 public:
  explicit GridSlopes(const PlaceGrid& places);
  Slopes of(const Patch& values) const;

 private:
  Patch::Values across_{};
  Patch::Values down_{};
};

struct GridStep {
  /// Not finite if any step is not.
  double longest;
  double longest_miss;
  /// Bounds on how much any of the slopes lengthens a vector.
  double steepest;
  double shallowest;
  /// False if only some of the slopes mirror.
  bool upright_or_reversed;
};

/// Moves each of `roots` by its slopes times its miss.
GridStep step_by(const Slopes& slopes, const Patch& misses, Patch& roots);

/// How wrong `used` may have been: the most that it differs from `better`, and that `better`
/// differs between neighbours.
double doubt_of(const Slopes& used, const Slopes& better);

}  // namespace rubbersheet
