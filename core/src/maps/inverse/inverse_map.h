// The inverse of any map.
#pragma once

#include "geometry/affine.h"
#include "geometry/match.h"
#include "maps/map.h"

namespace rubbersheet {

/// The true inverse of `map`. Unless the map has a known_inverse(), each point is found by a
/// search. That starts from the nearest of `landmarks`, which the map should roughly meet, and from
/// `trend`, the affine map that it is nearest to.
MapPtr inverse_of(const MapPtr& map, std::vector<Match> landmarks, const Move& trend);

/// A fast approximation, within about `tolerance`, of a `searched` map from inverse_of(). The map
/// that it inverts must be close to the identity, with no folds, so that each point has one root.
MapPtr inverse_by_continuation(const MapPtr& searched, double tolerance);

}  // namespace rubbersheet
