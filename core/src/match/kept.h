// Found pairs beside those that the user has.
#pragma once

#include "geometry/match.h"
#include "rubbersheet/match.h"

namespace rubbersheet {

/// For each of `others`, how far it is from where the found pairs around it lead, in source pixels.
std::vector<double> misses_of(std::span<const Match> others, const Matching& found);

/// Raises the found pairs' weights as far as they are more exact than the `known` ones, and adds a
/// notice if one of those is far from them.
void set_beside(std::span<const Match> known, Matching& found);

}  // namespace rubbersheet
