// From an alignment that is believed to pairs that are as exact as the pictures allow.
#pragma once

#include "match/pictures/alignment.h"

namespace rubbersheet::pictures {

/// Goes on to finer cells for as long as they place the blocks better. Where those find nothing,
/// the coarser ones' matches stay.
Alignment refined(const PicturePair& pictures, Alignment coarse, const Execution& execution);

/// Blocks err alike by a few tenths of a pixel where light, focus or colour fringes differ. So if
/// the matches are that close to one homography, they are drawn towards it, by at most a quarter of
/// a pixel each, and the result is true.
bool discount_slight_bend(Alignment& alignment, const Overlap& overlap);

}  // namespace rubbersheet::pictures
