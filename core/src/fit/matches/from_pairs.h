// From the user's pairs to the matches that a model fits.
#pragma once

#include "fit/matches/match.h"
#include "rubbersheet/warp.h"

namespace rubbersheet {

/// The pairs in use, checked, moved by `amount`, joined by border pins, and turned to run in the
/// direction of the fit.
std::vector<Match> make_matches(std::span<const Pair> pairs, const Options& options,
                                const FitContext& context);

}  // namespace rubbersheet
