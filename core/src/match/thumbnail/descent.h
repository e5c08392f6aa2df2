// Minimising a smooth function of two or three numbers that may lie in a narrow valley.
#pragma once

#include <array>
#include <functional>

namespace rubbersheet {

using Offsets = std::array<double, 3>;

struct Landscape {
  std::function<double(const Offsets&)> height;
  /// The offsets after these stay as they are.
  int dimensions;
};

/// Goes downhill from `start`, looking ever more closely: from `widest` to `narrowest`.
Offsets descend(const Landscape& landscape, Offsets start, double widest, double narrowest);

/// The least height at this distance from the origin: along each axis, and along the valley.
double lowest_around(const Landscape& landscape, double distance);

}  // namespace rubbersheet
