// Extends a map that is only trustworthy within a box, such as a polynomial, to the whole plane.
#pragma once

#include "maps/map.h"

namespace rubbersheet {

/// How far beyond its box continued_beyond() has all but reached `slope`, as a fraction of the
/// box's size.
inline constexpr double kEasingShare = 0.15;

/// Inside `box` this is `map`. Outside, it blends smoothly into an affine map with the Jacobian
/// `slope`.
MapPtr continued_beyond(MapPtr map, const Box& box, const Matrix2& slope);

}  // namespace rubbersheet
