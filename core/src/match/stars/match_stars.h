// The matcher for star fields. Triangles of stars give seeds (triangles.h), and a seed is grown
// over the whole overlap (growth.h). The result is accepted if its odds are far above chance.
//
// Hot pixels and the ground do not move between pictures, and would match with great confidence. So
// stationary detections are set aside, and are matched only if nothing else matches and no stars
// contradict them.
#pragma once

#include "base/execution.h"
#include "match/stars/catalogue.h"
#include "rubbersheet/match.h"

namespace rubbersheet {

/// In pixels: how precisely a hot pixel repeats its position, and how far a tree sways.
inline constexpr double kHotPixelJitter = 0.6;
inline constexpr double kGroundSway = 3;

/// Fails with kNoMatch if the two skies do not show the same stars.
Matching match_stars(const Sky& source_sky, const Sky& target_sky, const Execution& execution);

}  // namespace rubbersheet
