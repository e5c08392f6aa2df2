#pragma once

#include "geometry/match.h"

namespace rubbersheet {

/// The first two rings around a point.
inline constexpr std::size_t kLocalNeighbours = 16;

/// How a match compares with a small thin-plate spline through its neighbours.
struct LocalResidual {
  /// How far the spline misses it, in pixels.
  double miss = 0;
  /// The miss over how uncertain the spline is there, so that points at the rim get more room.
  double standardised = 0;
  /// What is usual for that, among the nearest neighbours when each is left out in turn.
  double usual = 0;
};

/// `neighbours` come nearest first, and number from 4 to kLocalNeighbours.
LocalResidual local_residual(const Match& match, std::span<const Match> neighbours,
                             double smoothing);

}  // namespace rubbersheet
