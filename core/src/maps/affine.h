#pragma once

#include "rubbersheet/geometry.h"

namespace rubbersheet {

/// p -> image + matrix (p - origin). Anchoring it among the points keeps precision far from 0, 0.
struct Affine {
  Point origin;
  Point image;
  Matrix2 matrix;

  Point operator()(Point p) const { return image + matrix * (p - origin); }
  bool is_identity() const { return origin == image && matrix == Matrix2{}; }
  Affine inverted() const { return {image, origin, inverse(matrix)}; }
};

}  // namespace rubbersheet
