// Block matching by normalised cross-correlation (NCC). Once two pictures are nearly aligned and
// resampled onto one grid, a small block of one is correlated with the other at each shift of a few
// cells. The peak, interpolated between cells, gives a correspondence.
#pragma once

#include <optional>

#include "match/image/correlation.h"
#include "match/image/pyramid.h"
#include "match/pictures/structure.h"

namespace rubbersheet::pictures {

struct BlockMatch {
  /// The block's centre, and the point at which the correlation peaks. Both are in the coordinates
  /// of the block's own picture, so the latter has yet to go through the map.
  Point position;
  Point correspondence;
  /// The highest NCC, and its margin over the highest that is about three cells or more away. The
  /// margin is 0 if the peak lies on the edge of the search window.
  double peak = 0;
  double peak_margin = 0;
  /// The NCC at each shift, as a z-score among all the shifts.
  GreyPlane z_scores;
  /// A unit vector along the block's dominant edges.
  Point orientation;
  /// The NCC at zero shift, of the edges alone and of the intensities alone.
  double edge_correlation = 0;
  double intensity_correlation = 0;

  /// Roughly proportional to the inverse of the correspondence's variance.
  double weight() const { return peak_margin * peak_margin / (1.2 - peak); }
};

struct BlockSettings {
  /// The block's side in cells, which must be a multiple of 8.
  int side;
  /// The weight of the intensities beside the edges, from -1 for inverted contrast to 1.
  double polarity;
};

/// Matches the block whose top left cell is (x, y). Both structures lie on `grid`, and the block
/// must be at least kSearchRadius cells inside it. Empty if either picture is plain or mostly
/// absent there.
std::optional<BlockMatch> match_block(const Structure& own, const Structure& other,
                                      const SampleGrid& grid, Eigen::Index x, Eigen::Index y,
                                      const BlockSettings& settings);

/// Resamples only the surroundings of `position`, with cells of `step` pixels, and matches the
/// block that is centred there. `map` leads from `own` to `other`.
std::optional<BlockMatch> match_block_at(const Pyramid& own, const Pyramid& other,
                                         const PlaneMap& map, Point position, double step,
                                         const BlockSettings& settings);

/// Finds where the detail around `position` in `own` lies in `other`, searching from coarse to fine
/// near where `map` takes it. Empty if no peak is distinct.
std::optional<Point> find_correspondence(const Pyramid& own, const Pyramid& other,
                                         const PlaneMap& map, Point position);

}  // namespace rubbersheet::pictures
