#include "points/formats/qgis.h"

#include "support/failure.h"
#include "support/spread.h"

namespace rubbersheet {

void place_map_points(Reading& reading) {
  std::vector<Point> sources;
  std::vector<Point> targets;
  for (Pair& pair : reading.pairs) {
    pair.source.y = 0 - pair.source.y;
    pair.target.y = 0 - pair.target.y;
    if (!pair.in_use()) continue;
    sources.push_back(pair.source);
    targets.push_back(pair.target);
  }
  const Spread image = spread_of(sources);
  const Spread map = spread_of(targets);
  if (!(image.radius() > 1e-6 && map.radius() > 1e-12)) {
    fail(message(
        "a QGIS file needs two enabled points in different places to set the map’s scale."));
  }
  if (image.centroid.y < 0) {
    fail(message(
        "the source coordinates are not pixels, whose y QGIS makes negative. Georeference a "
        "copy of the image that has no coordinates of its own."));
  }
  const double units = map.radius() / image.radius();
  const Point origin = map.centroid - units * image.centroid;
  for (Pair& pair : reading.pairs) {
    if (pair.has_target) pair.target = image.centroid + (1 / units) * (pair.target - map.centroid);
  }
  reading.notices.push_back(
      message("One output pixel is {0} map units, and the output’s top-left corner "
              "is at map position ({1}, {2}), with north up.",
              exact_text(units), exact_text(origin.x), exact_text(0 - origin.y)));
}

}  // namespace rubbersheet
