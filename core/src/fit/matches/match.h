#pragma once

#include <span>
#include <vector>

#include "geometry/spread.h"
#include "maps/inverse_map.h"
#include "rubbersheet/points.h"

namespace rubbersheet {

/// A pair as the models see it: the fitted function should take `from` to `to`.
struct Match {
  Point from;
  Point to;
  double weight = 1;
  /// The user's pair, counted from 1. Border pins and anchors have 0.
  int number = 0;

  bool exact() const { return weight == kExact; }
};

inline std::vector<Point> side_of(std::span<const Match> matches, Point Match::* side) {
  std::vector<Point> points;
  points.reserve(matches.size());
  for (const Match& match : matches) points.push_back(match.*side);
  return points;
}

inline Spread spread_of(std::span<const Match> matches, Point Match::* side) {
  return spread_of(side_of(matches, side));
}

inline std::vector<Landmark> landmarks_of(std::span<const Match> matches) {
  std::vector<Landmark> landmarks;
  for (const Match& match : matches) landmarks.push_back({match.from, match.to});
  return landmarks;
}

}  // namespace rubbersheet
