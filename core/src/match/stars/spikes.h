#pragma once

#include "match/plane.h"

namespace rubbersheet {

/// Replaces hot pixels, cosmic rays and lone absent pixels with the mean of their neighbours. Light
/// that came through a lens always spills into those. Returns their places.
std::vector<Point> remove_spikes(GreyPlane& plane, float quantum, int threads);

}  // namespace rubbersheet
