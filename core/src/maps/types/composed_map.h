// A composition of small warps. If none of them folds, neither does the whole.
#pragma once

#include "maps/map.h"

namespace rubbersheet {

/// `inverse` is as inverse_of() gives it.
struct Step {
  MapPtr map;
  MapPtr inverse;
};

/// The steps, of which none folds, one after another. `start` holds the singular points of the
/// whole, and `end` their images.
MapPtr compose(std::vector<Step> steps, std::vector<Point> start, std::vector<Point> end);

}  // namespace rubbersheet
