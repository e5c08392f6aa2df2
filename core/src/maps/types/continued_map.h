#pragma once

#include "maps/map.h"

namespace rubbersheet {

/// Of a box's size: how far beyond it continued_beyond() has all but reached its slope.
inline constexpr double kEasingShare = 0.15;

/// `map` inside `box`. Outside, it eases into going on with `slope`, with no crease.
MapPtr continued_beyond(MapPtr map, const Box& box, const Matrix2& slope);

}  // namespace rubbersheet
