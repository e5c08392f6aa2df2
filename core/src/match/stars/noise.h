#pragma once

#include "match/plane.h"

namespace rubbersheet {

/// The standard deviation of a plane's noise from place to place. Trees and the rim of a lens count
/// as noise, which is what keeps their details from passing for stars.
class NoiseMap {
 public:
  static constexpr Eigen::Index kBlock = 32;

  /// For a plane of this one's size. Each row of blocks is measured, and then all are settled.
  explicit NoiseMap(const GreyPlane& plane);

  /// `rows` are the rows of pixels from `top`, where a block starts, to the end of a block or of
  /// the plane. Their mean must be 0, or with a `lag`, their differences over that distance count.
  /// Threads may measure different rows at once.
  void measure(const Eigen::Ref<const GreyPlane>& rows, Eigen::Index top, int lag);
  /// For a row that is measured and not yet settled: at() will be no less.
  float least_at(Eigen::Index x, Eigen::Index y) const;
  /// Evens out the blocks. None is left below `least`.
  void settle(float least);

  float at(Eigen::Index x, Eigen::Index y) const { return blocks_(x / kBlock, y / kBlock); }

 private:
  GreyPlane blocks_;
  GreyPlane largest_;
};

/// The smallest step between neighbouring values. Compression can wipe out noise that was larger,
/// and what it leaves is no surer than this.
float quantum_of(const GreyPlane& plane);

}  // namespace rubbersheet
