// Where a denominator reaches 0, the warp runs to infinity.
#pragma once

#include "fit/solvers/projective/frames.h"

namespace rubbersheet {

/// Two grids of `cells` by `cells`: over the matches, and out to one diagonal beyond them.
std::vector<Point> pole_probes(std::span<const Match> matches, int cells);

/// True if `map`'s denominator nears 0 around the matches anywhere that `flat`'s, which is 1 at
/// their centroid, is above `margin`.
bool has_pole(const RatioMap& map, const RatioMap& flat, std::span<const Match> matches,
              double margin, const Execution& execution);

}  // namespace rubbersheet
