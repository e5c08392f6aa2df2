#pragma once

#include <span>
#include <vector>

#include "geometry/statistics.h"
#include "rubbersheet/points.h"

namespace rubbersheet {

/// A correspondence: some function takes `from` to `to`, or should. It is the one private type for
/// a pair of points. A user's Pair becomes a Match once `direction` has said which side is `from`.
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

inline PrincipalAxes principal_axes(std::span<const Match> matches, Point Match::* side) {
  return principal_axes(side_of(matches, side));
}

}  // namespace rubbersheet
