// What a file says about the units of its targets.
#pragma once

#include <string>

namespace rubbersheet {

enum class Units {
  pixels,
  by_values,  ///< Pixels, unless the numbers can only be those of a map.
  map,        ///< One of the next two.
  projected,
  degrees,
};

struct MapUnits {
  Units units = Units::pixels;
  /// False if nothing says that east comes before north.
  bool axes_are_known = true;
  /// The format makes a pixel's y negative, so sources with a positive y are something else.
  bool negates_y = false;
  /// As in MapFrame.
  std::string system = {};

  bool is_certain() const { return units != Units::pixels && units != Units::by_values; }
};

inline constexpr const char* kWgs84 = "EPSG:4326";

}  // namespace rubbersheet
