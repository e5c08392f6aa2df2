// Either side of the pairs may be in units other than pixels: degrees, or fractions of the size.
#pragma once

#include "geometry/match.h"

namespace rubbersheet {

/// How long a pixel is on one side, judged by the points themselves: 1, unless that side is far too
/// small to be in pixels. Every threshold that is stated in pixels is multiplied by it.
double pixel_size(std::span<const Match> matches, Point Match::* side);

/// True if that side's points differ by no more than rounding.
bool at_one_place(std::span<const Match> matches, Point Match::* side);

/// True if they stray from a line by less than anyone can place them.
bool on_one_line(std::span<const Match> matches, Point Match::* side);

/// The same for either side.
inline bool on_one_line(std::span<const Match> matches) {
  return on_one_line(matches, &Match::from) || on_one_line(matches, &Match::to);
}

/// Across a line, a spread this small against its length is rounding.
inline constexpr double kFlatSpread = 1e-7;

}  // namespace rubbersheet
