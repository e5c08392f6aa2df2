#pragma once

#include "fit/spline/problem.h"

namespace rubbersheet {

/// Sets the smoothing, the shape or both to what gives the least leave-one-out error.
/// False, with nothing changed, if the pairs are too few to tell.
bool tune_spline(SplineProblem& problem, Tune tune, const Execution& execution);

/// What tuning minimises: the weighted mean square of `errors`, over the pairs that the user has
/// left free to be wrong. Infinite if there is none.
double mean_square_error(std::span<const Match> matches, std::span<const double> errors);

/// The notice for when tuning fails.
std::string too_few_to_tune();

}  // namespace rubbersheet
