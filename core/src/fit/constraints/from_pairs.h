// From the user's pairs to the matches that a model fits.
#pragma once

#include "geometry/match.h"
#include "rubbersheet/warp.h"

namespace rubbersheet {

/// The pairs in use, checked, moved by `amount`, and turned to run in the direction of the fit.
std::vector<Match> matches_from(std::span<const Pair> pairs, const Options& options);

/// The pins that `options` asks for around `input`. They give way to `matches`, and to no others.
std::vector<Pair> pins_around(std::span<const Match> matches, const Options& options,
                              const Rect& input);

}  // namespace rubbersheet
