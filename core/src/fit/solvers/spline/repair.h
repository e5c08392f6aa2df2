#pragma once

#include "fit/solvers/spline/problem.h"

namespace rubbersheet {

/// Solves `problem`. If it is ill-conditioned, it is left with the smallest change that works, and
/// a notice is added: a narrower kernel if the shape is `ours` to choose, or else a little
/// smoothing.
MapPtr solve_or_repair(SplineProblem& problem, bool ours, const Execution& execution,
                       std::vector<Notice>& notices);

/// The notice for a shape that had to be narrowed.
std::string describe_narrowing(double usual, double used);

}  // namespace rubbersheet
