// Levenberg-Marquardt with a quadratic penalty. Eigen's holds the whole Jacobian and factorises it
// by QR: 750 MB and minutes for 200,000 observations. It has no penalty, cannot be cancelled or
// bounded, and keeps no factor from which leave-one-out errors could be had.
#pragma once

#include <Eigen/Core>
#include <optional>

#include "base/execution.h"
#include "rubbersheet/geometry.h"

namespace rubbersheet {

/// Minimises the sum of |residual|² over the observations, plus xᵀ penalty x. Each residual is a
/// 2-vector.
class LeastSquaresProblem {
 public:
  virtual ~LeastSquaresProblem() = default;

  /// For the observations from `first` on, fills two residuals each, and unless `derivatives` is
  /// null a column of it for each residual. False if `x` is not admissible.
  virtual bool evaluate(const Eigen::VectorXd& x, Eigen::Index first, Eigen::VectorXd& residuals,
                        Eigen::MatrixXd* derivatives) const = 0;

  /// If a fit without this observation would also lose a degree of freedom, such as a centre: the
  /// vector c of the constraint cᵀ x = 0 that takes it away.
  virtual std::optional<Eigen::VectorXd> constraint_without(Eigen::Index /*observation*/) const {
    return std::nullopt;
  }

  Eigen::Index observations = 0;
  Eigen::MatrixXd penalty;
};

/// What one iteration costs, if `dense` of the observations depend on nearly every parameter.
double iteration_seconds(double observations, double dense, double parameters);

/// Empty if `x` is not admissible.
std::optional<double> cost_of(const LeastSquaresProblem& problem, const Eigen::VectorXd& x);

/// Improves `x` for at most so many iterations, or until the budget is spent, and returns its cost.
std::optional<double> minimise(const LeastSquaresProblem& problem, Eigen::VectorXd& x,
                               int iterations, const Execution& execution);

struct DeletedResidual {
  /// The leave-one-out residual. kUnknown where the other observations do not determine the fit.
  double length = kUnknown;
  /// From 0 to 2: how much of its own residuals the observation's presence removes.
  double leverage = 2;
};

/// For each observation, to first order about the minimum `x`.
std::vector<DeletedResidual> deleted_residuals(const LeastSquaresProblem& problem,
                                               const Eigen::VectorXd& x,
                                               const Execution& execution);

/// Above this leverage, an observation alone determines a degree of freedom that it brought.
inline constexpr double kLoneLeverage = 0.5;

/// Updates an observation's whitened `rows` of the Jacobian, and its `residuals`, to those of the
/// same linear fit under the constraint cᵀ x = 0. `values` is cᵀ x at the unconstrained minimum.
void impose_constraint(const Eigen::RowVectorXd& whitened_c, const Eigen::RowVectorXd& values,
                       Eigen::MatrixXd& rows, Eigen::MatrixXd& residuals);

}  // namespace rubbersheet
