#pragma once

#include <vector>

#include "geometry/box.h"

namespace rubbersheet {

struct Star {
  Point place;
  /// Its signal over the noise.
  double strength;
  /// Its standard deviation along its longer axis, in pixels.
  double size;

  /// Of its place along one axis, from the noise alone.
  double variance() const { return std::pow(size / strength, 2); }
};

struct Sky {
  /// The strongest first.
  std::vector<Star> stars;
  Box frame;
  /// Where hot pixels and cosmic rays were removed.
  std::vector<Point> spikes = {};
};

inline std::vector<Point> places_of(std::span<const Star> stars) {
  std::vector<Point> places;
  for (const Star& star : stars) places.push_back(star.place);
  return places;
}

}  // namespace rubbersheet
