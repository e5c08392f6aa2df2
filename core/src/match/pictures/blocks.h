// Finding where small blocks of one picture lie in another that is nearly aligned with it.
#pragma once

#include <optional>

#include "match/pictures/correlate.h"
#include "match/pictures/pyramid.h"
#include "match/pictures/structure.h"

namespace rubbersheet::pictures {

struct BlockMatch {
  /// The block's centre, and the place in the same picture at which the other's best twin now lies.
  Point place;
  Point twin;
  /// The best correlation, and how far that is ahead of any that is three cells or more from it.
  /// The lead is 0 if the best lies on the edge of the search.
  double peak = 0;
  double lead = 0;
  /// The correlation at each move, in deviations from their mean.
  GreyPlane standings;
  /// A unit vector along the block's main edges.
  Point grain;
  /// Without a move: the correlation of the edges alone, and of the shades alone.
  double of_edges = 0;
  double of_shades = 0;

  /// About in inverse proportion to the twin's variance.
  double weight() const { return lead * lead / (1.2 - peak); }
};

struct BlockShape {
  /// In cells. A multiple of 8.
  int side;
  /// How much the shades count, from -1 for inverted contrast to 1.
  double polarity;
};

/// The block whose top left is at `x`, `y`, at least kSearch cells inside both structures, which
/// lie on `grid`. Empty where either picture is mostly absent, or plain.
std::optional<BlockMatch> match_block(const Structure& own, const Structure& other,
                                      const Grid& grid, Eigen::Index x, Eigen::Index y,
                                      const BlockShape& shape);

/// The same for a block around `place`, with cells of `step` pixels. `map` leads to `other`.
std::optional<BlockMatch> match_block_at(const Pyramid& own, const Pyramid& other,
                                         const PlaneMap& map, Point place, double step,
                                         const BlockShape& shape);

}  // namespace rubbersheet::pictures
