// Combining the pairs that were found with those that the user already has.
#pragma once

#include "geometry/match.h"
#include "rubbersheet/match.h"

namespace rubbersheet {

/// For each of `others`, its distance in source pixels from the affine map through the nearest
/// found pairs.
std::vector<double> residuals_against(std::span<const Match> others, const Matching& found);

/// Multiplies the found pairs' weights by the ratio of the `known` pairs' variance to their own, so
/// that rough clicks do not spoil the fit. Adds a notice if a known pair is far from the found
/// ones.
void weigh_against_known(std::span<const Match> known, Matching& found);

}  // namespace rubbersheet
