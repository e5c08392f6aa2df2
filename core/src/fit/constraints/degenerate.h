// Matches that contradict each other, or leave the warp open.
#pragma once

#include "geometry/match.h"

namespace rubbersheet {

/// Fails if two matches ask one place to go to two places, and both have to be met: because the
/// model `interpolates`, or because both are exact.
void refuse_clashes(std::span<const Match> matches, Direction direction, bool interpolates);

/// Fails if the matches start from, or end in, one place, and so would collapse the picture.
void refuse_collapse(std::span<const Match> matches);

/// Points on a line say nothing about the direction across it. Two anchors well off the line,
/// which follow the best similarity, keep the picture from collapsing onto it.
void add_anchors_off_line(std::vector<Match>& matches);

}  // namespace rubbersheet
