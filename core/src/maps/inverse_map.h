#pragma once

#include "maps/affine.h"
#include "maps/map.h"

namespace rubbersheet {

/// A point, and roughly where a map takes it.
struct Landmark {
  Point from;
  Point to;
};

/// The true inverse of `map`. Unless the map knows its own, `landmarks` and `trend`, the affine map
/// that it is nearest to, tell the search for each point where to start.
MapPtr inverse_of(const MapPtr& map, std::vector<Landmark> landmarks, const Affine& trend);

}  // namespace rubbersheet
