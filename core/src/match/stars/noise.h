#pragma once

#include "match/plane.h"

namespace rubbersheet {

/// The standard deviation of a plane's noise from place to place. Trees and the rim of a lens count
/// as noise, which is what keeps their details from passing for stars.
class NoiseMap {
 public:
  /// Of `plane` itself, whose mean must be 0, or with a `lag`, of its differences over that
  /// distance.
  NoiseMap(const GreyPlane& plane, int lag, int threads);

  static constexpr Eigen::Index kBlock = 32;
  float at(Eigen::Index x, Eigen::Index y) const { return blocks_(x / kBlock, y / kBlock); }

 private:
  GreyPlane blocks_;
};

}  // namespace rubbersheet
