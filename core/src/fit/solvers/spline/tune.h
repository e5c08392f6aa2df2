#pragma once

#include "fit/solvers/spline/problem.h"

namespace rubbersheet {

/// Sets the smoothing, the shape or both to what gives the least leave-one-out error.
/// False, with nothing changed, if the pairs are too few to tell.
bool tune_problem(SplineProblem& problem, Tune tune, const Execution& execution);

}  // namespace rubbersheet
