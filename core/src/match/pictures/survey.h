// Matching blocks all over an overlap.
#pragma once

#include "match/pictures/blocks.h"
#include "match/pictures/overlap.h"

namespace rubbersheet::pictures {

struct Survey {
  /// Those that have detail in both pictures.
  std::vector<BlockMatch> blocks;
  /// How far apart they lie, in their own sides.
  double spacing;
};

/// About 400 blocks, with cells of `step` target pixels.
Survey survey_blocks(const PicturePair& pictures, const Sheet& sheet, const Overlap& overlap,
                     double step, double polarity, int threads);

}  // namespace rubbersheet::pictures
