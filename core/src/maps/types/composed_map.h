#pragma once

#include "maps/map.h"

namespace rubbersheet {

struct Step {
  MapPtr map;
  MapPtr inverse;
};

/// The steps, of which none folds, one after another. `start` holds the rough points of the whole,
/// and `end` their images.
MapPtr compose(std::vector<Step> steps, std::vector<Point> start, std::vector<Point> end);

}  // namespace rubbersheet
