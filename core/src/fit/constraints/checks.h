// Checks on the matches. Before a fit, they find matches that contradict each other or do not
// determine a warp. After it, they tell the user which matches were not met.
#pragma once

#include "geometry/match.h"
#include "maps/map.h"
#include "rubbersheet/result.h"

namespace rubbersheet {

/// Fails if two matches ask one place to go to two places, and both have to be met: because the
/// model `interpolates`, or because both are exact.
void refuse_clashes(std::span<const Match> matches, Direction direction, bool interpolates);

/// Fails if the matches start from, or end in, one place, and so would collapse the picture.
void refuse_collapse(std::span<const Match> matches);

/// Points on a line say nothing about the direction across it. Two anchors well off the line,
/// which follow the best similarity, keep the picture from collapsing onto it.
void add_anchors_off_line(std::vector<Match>& matches);

/// A sentence that names the pair with the largest residual under `map`.
std::string describe_worst_residual(std::span<const Match> matches, const Map& map);

/// Notices for the exact pairs and the border pins that `map` does not meet.
std::vector<Notice> describe_unmet_exact(std::span<const Match> matches, const Map& map);

}  // namespace rubbersheet
