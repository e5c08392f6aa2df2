// Move maps. Their type is the public Move.
#pragma once

#include "rubbersheet/geometry.h"

namespace rubbersheet {

/// The affine map that has this linear part, and takes `from` to `to`.
inline Move affine_through(Point from, Point to, const Matrix2& linear) {
  return {linear, to - linear * from};
}

/// Not finite if `move` is singular.
inline Move inverted(const Move& move) {
  return affine_through(move.shift, {}, inverse(move.linear));
}

}  // namespace rubbersheet
