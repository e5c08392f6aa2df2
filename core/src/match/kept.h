// Found pairs beside those that the user has.
#pragma once

#include "fit/matches/match.h"
#include "rubbersheet/match.h"

namespace rubbersheet {

/// Raises the found pairs' weights as far as they are more exact than the `known` ones, and adds a
/// notice if one of those is far from them.
void set_beside(std::span<const Match> known, Matching& found);

}  // namespace rubbersheet
