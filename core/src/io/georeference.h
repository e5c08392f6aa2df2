// Turning targets in map units into pixels, for every format.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "io/reading.h"

namespace rubbersheet {

/// If the targets are in map units, gives them the scale and origin that keep the image's size and
/// place, with north up. The sources have had `from_source` applied, and their y may be negated.
std::optional<MapFrame> place_map_points(std::span<Pair> pairs, const MapUnits& units,
                                         const Move& from_source, std::vector<Notice>& notices);

/// Where a map position lies in the targets' plane.
Point pixel_at(const MapFrame& map, Point position, Units units);

}  // namespace rubbersheet
