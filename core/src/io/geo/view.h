// Laying map coordinates flat, as a picture with north up. A scanned map is roughly a scaled and
// turned copy of the ground, which settles what a file leaves open.
#pragma once

#include <limits>
#include <optional>
#include <span>

#include "io/geo/units.h"
#include "rubbersheet/geometry.h"

namespace rubbersheet {

struct MapView {
  bool north_first = false;
  bool degrees = false;
  /// A longitude below this gains 360.
  double cut = -std::numeric_limits<double>::infinity();
  /// The length of a unit eastward, over that of a unit northward.
  double shortening = 1;

  /// With y down, and one scale in both directions.
  Point flat(Point position) const;
};

/// The view of `targets` that is most like `sources`, which are in pixels. Neither may be all in
/// one place. Empty if they are said to be degrees and cannot be.
std::optional<MapView> best_view(std::span<const Point> sources, std::span<const Point> targets,
                                 const MapUnits& units);

/// True if the sources are clearly more like the view's mirror image.
bool is_mirrored(const MapView& view, std::span<const Point> sources,
                 std::span<const Point> targets);

/// True if the view is more like the sources than the targets are when taken for pixels.
bool beats_pixels(const MapView& view, std::span<const Point> sources,
                  std::span<const Point> targets);

/// True if all are a longitude and a latitude, in that order unless `north_first`.
bool could_be_degrees(std::span<const Point> positions, bool north_first);

}  // namespace rubbersheet
