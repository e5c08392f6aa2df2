// A spline with fewer centres than matches, by penalised least squares (Bartoli, Perriollat and
// Chambon, 2007, section 7). Exact matches become centres, and are met as constraints.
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

/// Solves the normal equations. The cost grows as matches × centres².
ReducedSolution solve_directly(const ReducedProblem& problem, const Execution& execution);
double direct_seconds(double matches, double centres, double exact);

/// Uses preconditioned conjugate gradients. Each iteration costs matches × centres. The kernel must
/// not be too wide.
SplineSolution solve_iteratively(const ReducedProblem& problem, const Execution& execution);
double iterative_seconds(double matches, double centres);

}  // namespace rubbersheet
