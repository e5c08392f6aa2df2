#pragma once

#include "geometry/affine.h"
#include "geometry/match.h"
#include "maps/map.h"

namespace rubbersheet {

/// The true inverse of `map`. Unless the map knows its own, `landmarks` and `trend`, the affine map
/// that it is nearest to, tell the search for each point where to start.
MapPtr inverse_of(const MapPtr& map, std::vector<Match> landmarks, const Move& trend);

}  // namespace rubbersheet
