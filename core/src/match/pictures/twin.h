#pragma once

#include "match/pictures/blocks.h"

namespace rubbersheet::pictures {

/// Where the detail around `place` in `own` lies in `other`, near where `map` takes it. Empty if
/// nothing there stands out.
std::optional<Point> twin_near(const Pyramid& own, const Pyramid& other, const PlaneMap& map,
                               Point place);

}  // namespace rubbersheet::pictures
