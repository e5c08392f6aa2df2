// Linear and affine maps of the plane. Their types are the public Matrix2 and Move.
#pragma once

#include "rubbersheet/geometry.h"

namespace rubbersheet {

/// sum += a bᵀ
inline void add_outer_product(Matrix2& sum, Point a, Point b) {
  sum = {sum.xx + a.x * b.x, sum.xy + a.x * b.y, sum.yx + a.y * b.x, sum.yy + a.y * b.y};
}

/// A bound on how much `m` can lengthen a vector. It is at most √2 times too large.
inline double frobenius_norm(const Matrix2& m) {
  return std::sqrt(m.xx * m.xx + m.xy * m.xy + m.yx * m.yx + m.yy * m.yy);
}

/// The affine map that has this linear part, and takes `from` to `to`.
inline Move affine_through(Point from, Point to, const Matrix2& linear) {
  return {linear, to - linear * from};
}

/// Not finite if `move` is singular.
inline Move inverted(const Move& move) {
  return affine_through(move.shift, {}, inverse(move.linear));
}

}  // namespace rubbersheet
