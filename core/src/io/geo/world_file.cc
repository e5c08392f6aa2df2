// Telling a GIS where the result lies.
#include <array>

#include "base/failure.h"
#include "rubbersheet/point_files.h"

namespace rubbersheet {
namespace {

Point position_at(const MapFrame& map, Point p) {
  return map.origin + Point{map.pixel.x * p.x, map.pixel.y * p.y};
}

}  // namespace

Result<MapFrame> place_map(const MapFrame& map, const Options& options,
                           const std::optional<Rect>& input) {
  return guarded([&] {
    const std::array probe{Pair{{0, 0}, {1, 1}}};
    const Pair moved = unwrap(place_points(probe, options, input)).pairs[0];
    const Point scale = moved.target - moved.source;
    MapFrame placed{map.origin, {map.pixel.x / scale.x, map.pixel.y / scale.y}, map.system};
    placed.origin = position_at(placed, Point{} - moved.source);
    return placed;
  });
}

std::string world_file_text(const MapFrame& map, const Rect& output) {
  const Point first_centre = position_at(map, {output.x + 0.5, output.y + 0.5});
  std::string text;
  for (const double value : {map.pixel.x, 0.0, 0.0, map.pixel.y, first_centre.x, first_centre.y})
    text += exact_text(value) + '\n';
  return text;
}

}  // namespace rubbersheet
