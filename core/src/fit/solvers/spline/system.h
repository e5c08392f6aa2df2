// The linear system of a spline through all of its matches:
//
//     (K + ridge) w + P c = values,    Pᵀ w = 0
//
// K holds the kernel between the places, and P has the rows (1, x, y) in normalised coordinates.
#pragma once

#include <array>
#include <memory>

#include "fit/fit.h"
#include "maps/summation/kernel.h"

namespace rubbersheet {

struct SplineSystem {
  Basis basis;
  Point origin;
  /// Without it there is no P and no c.
  bool affine_part = true;
  std::vector<Point> places = {};
  std::vector<double> ridge = {};

  std::array<double, 3> polynomial_at(Point p) const {
    return {1, (p.x - origin.x) / basis.unit, (p.y - origin.y) / basis.unit};
  }
};

struct SplineSolution {
  std::vector<Point> weights;
  std::array<Point, 3> polynomial{};
};

/// A factorised system.
class SplineSolver {
 public:
  virtual ~SplineSolver() = default;
  virtual SplineSolution solve(std::span<const Point> values) const = 0;
  /// The diagonal of the map from values to weights. A weight divided by it is that match's
  /// leave-one-out residual (Rippa, 1999). It is 0 where the rest would not determine c.
  virtual std::vector<double> inverse_diagonal(const Execution& execution) const = 0;
};

/// These give null if the system is singular to working precision.
std::unique_ptr<SplineSolver> factorise(const SplineSystem& system, const Execution& execution);
std::unique_ptr<SplineSolver> factorise_dense(const SplineSystem& system,
                                              const Execution& execution);
std::unique_ptr<SplineSolver> factorise_sparse(const SplineSystem& system,
                                               const Execution& execution);

}  // namespace rubbersheet
