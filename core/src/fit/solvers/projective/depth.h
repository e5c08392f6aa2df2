// Whether a scene is more than a plane with noise on it.
#pragma once

#include "fit/solvers/projective/surface_problem.h"

namespace rubbersheet {

/// `cost` is that of the best surface without smoothing, and `flat` is the best plane.
bool shows_depth(const SurfaceProblem& problem, double cost, const FittedHomography& flat);

}  // namespace rubbersheet
