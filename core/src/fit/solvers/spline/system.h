// The linear system of a spline that has a centre at each match:
//
//     (K + ridge) w + P c = values,    Pᵀ w = 0
//
// K holds the kernel between every two places, and P has the rows (1, x, y) in normalised
// coordinates. The unknowns are the kernels' weights w and the affine part's coefficients c.
#pragma once

#include <Eigen/Core>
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
  /// The diagonal of the matrix that takes values to weights. A weight divided by its entry is that
  /// match's leave-one-out residual (Rippa, 1999). An entry is 0 if the other matches would not
  /// determine c.
  virtual std::vector<double> inverse_diagonal(const Execution& execution) const = 0;
};

/// Chooses the dense or the sparse solver, and fails if a compact kernel reaches too many
/// neighbours for either. Null if the system is singular to working precision.
std::unique_ptr<SplineSolver> factorise(const SplineSystem& system, const Execution& execution);
/// The same, with the dense solver whatever the kernel.
std::unique_ptr<SplineSolver> factorise_dense(const SplineSystem& system,
                                              const Execution& execution);

/// The matrix that takes values at the places to w and then c. It is the E of Bartoli, Perriollat
/// and Chambon (2007), section 3. Empty if the system is singular.
Eigen::MatrixXd cardinal_coefficients(const SplineSystem& system, const Execution& execution);

}  // namespace rubbersheet
