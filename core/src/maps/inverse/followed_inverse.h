#pragma once

#include "maps/map.h"

namespace rubbersheet {

/// `searched` to within about `tolerance`, given that it inverts a gentle map with no folds. Such
/// a map has one root, so Map::evaluate_batch() can follow it from each point to the next.
MapPtr followed_inverse(const MapPtr& searched, double tolerance);

}  // namespace rubbersheet
