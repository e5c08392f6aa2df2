#pragma once

#include "match/plane.h"

namespace rubbersheet {

/// The standard deviation of a plane's noise from place to place. Trees and the rim of a lens count
/// as noise, which is what keeps their details from passing for stars.
class NoiseMap {
 public:
  /// Of `plane` itself, whose mean must be 0, or with a `lag`, of its differences over that
  /// distance.
  /// It is never below `least`.
  NoiseMap(const GreyPlane& plane, int lag, float least, int threads);

  static constexpr Eigen::Index kBlock = 32;
  float at(Eigen::Index x, Eigen::Index y) const { return blocks_(x / kBlock, y / kBlock); }

 private:
  GreyPlane blocks_;
};

/// The smallest step between neighbouring values. Compression can wipe out noise that was larger,
/// and what it leaves is no surer than this.
float quantum_of(const GreyPlane& plane);

}  // namespace rubbersheet
