// A spline with fewer centres than matches, by penalised least squares (Bartoli, section 7). Exact
// matches are centres, and constraints.
#pragma once

#include "fit/solvers/spline/centres.h"

namespace rubbersheet {

struct ReducedProblem {
  std::vector<Match> matches;
  /// See working_weights().
  std::vector<double> weights;
  Centres centres;
  double smoothing;
};

struct ReducedSolution {
  SplineSolution spline;
  /// One for each match.
  std::function<std::vector<ErrorEstimate>(const Execution&)> estimate_errors;
};

/// By the normal equations, whose cost is matches x centres².
ReducedSolution solve_directly(const ReducedProblem& problem, const Execution& execution);
double direct_seconds(double matches, double centres, double exact);

/// By conjugate gradients, whose cost is matches x centres for each iteration. It needs a kernel
/// that is not too wide.
SplineSolution solve_iteratively(const ReducedProblem& problem, const Execution& execution);
double iterative_seconds(double matches, double centres);

}  // namespace rubbersheet
