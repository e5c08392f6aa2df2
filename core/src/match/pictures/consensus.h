// Guesses from keypoints that look alike and agree on one homography.
#pragma once

#include "match/pictures/alignment.h"
#include "match/pictures/keypoints.h"

namespace rubbersheet::pictures {

/// A few, the best supported first.
std::vector<Guess> guesses_from(const Keypoints& source, const Keypoints& target, bool mirrored,
                                bool inverted, int threads);

}  // namespace rubbersheet::pictures
