// From an alignment that is believed to pairs that are as exact as the pictures allow.
#pragma once

#include "match/pictures/alignment.h"

namespace rubbersheet::pictures {

/// Goes on to finer cells for as long as they place the blocks better. Where those find nothing,
/// the coarser ones' matches stay.
Alignment refined(const PicturePair& pictures, Alignment coarse, const Execution& execution);

}  // namespace rubbersheet::pictures
