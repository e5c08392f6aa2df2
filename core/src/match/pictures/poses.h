// Guesses for pictures whose details look nothing alike: every turn, scale and shift is tried on
// small copies.
#pragma once

#include "match/pictures/alignment.h"

namespace rubbersheet::pictures {

/// At most `count` that differ, the best first. Only the middle `share` of each picture's width and
/// height is looked at, and so in more detail.
std::vector<Guess> search_poses(const PicturePair& pictures, double share, std::size_t count,
                                const Execution& execution);

}  // namespace rubbersheet::pictures
