// Turning targets in map units into pixels, whatever format they came from.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "io/reading.h"

namespace rubbersheet {

/// If the targets are in map units, converts them to pixels with north up, at the scale and origin
/// that keep the image's size and place, and returns that frame. Otherwise it changes nothing.
///
/// The sources have already had `from_source` applied. If the file wrote their y as negative
/// numbers, as QGIS and ArcGIS do, that is undone here.
std::optional<MapFrame> map_targets_to_pixels(std::span<Pair> pairs, const MapUnits& units,
                                              const Move& from_source,
                                              std::vector<Notice>& notices);

/// The pixel position, among the targets, of a map position.
Point pixel_at(const MapFrame& map, Point position, Units units);

}  // namespace rubbersheet
