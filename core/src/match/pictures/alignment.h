// Elastic registration by block matching. One step resamples the source through the present map,
// matches about 400 blocks over the overlap, and refits the map to them robustly. The same blocks
// say how significant the agreement is. Repeating the step with finer cells refines the map.
#pragma once

#include "match/image/pyramid.h"
#include "match/pictures/cosine_homography.h"

namespace rubbersheet::pictures {

struct PicturePair {
  const Pyramid& source;
  const Pyramid& target;
};

/// The part of the target that the source shows too.
struct Overlap {
  Overlap(const PicturePair& pictures, const CosineHomography& map);

  /// An even sample of the overlap. It is empty if the map stretches or folds the picture
  /// implausibly.
  std::vector<Point> positions;
  Box box;
  /// The square root of the overlap's area, in target pixels.
  double side = 0;
  /// Source pixels per target pixel.
  double scale = 1;
  /// The cell size of the coarser picture, in target pixels.
  double finest = 1;
};

/// A candidate for how the pictures are aligned.
struct Hypothesis {
  CosineHomography map;
  /// How the intensities correlate, from -1 for inverted contrast to 1. It is 0 if that is not
  /// known.
  double polarity = 0;
};

/// An alignment that rests on fewer blocks is discarded.
inline constexpr std::size_t kFewestBlocks = 6;

/// The result of comparing the pictures at one resolution.
struct Alignment {
  Hypothesis hypothesis;
  /// The side of a cell in target pixels, and the side of the overlap in cells.
  double step = 0;
  double cells = 0;
  /// The blocks that agree with the refitted map, from the target to the source; and the positions
  /// of all the blocks that had texture in both pictures.
  std::vector<Match> matches = {};
  std::vector<Point> textured = {};
  /// The blocks' mean z-score at zero shift, and the significance of their joint agreement, in
  /// standard deviations above chance. Both are measured before the map is refitted.
  double z_score = 0;
  double significance = 0;
  /// The mean NCC of the blocks' edges, also before the refit.
  double correlation = 0;
  /// How far the refit moved the map: the 95th percentile over the blocks, in cells.
  double update = 0;
  /// The weighted median distance between the refitted map and the blocks, in source pixels.
  double residual = 0;
};

/// One step of the registration. It uses about `cells` cells across the overlap, or the pictures'
/// full resolution if that is less. Empty if there is too little to compare.
std::optional<Alignment> improve(const PicturePair& pictures, const Hypothesis& hypothesis,
                                 double cells, int threads);

/// Repeats the step with finer cells for as long as that locates the blocks better. In parts where
/// the finer cells find nothing, the coarser levels' matches are kept.
Alignment refined(const PicturePair& pictures, Alignment coarse, const Execution& execution);

}  // namespace rubbersheet::pictures
