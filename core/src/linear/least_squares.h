// Levenberg-Marquardt on the transfer error, with a quadratic penalty.
#pragma once

#include <Eigen/Core>

#include "support/execution.h"

namespace rubbersheet {

/// Minimises the sum over matches of |residual|², plus xᵀ penalty x.
class TransferProblem {
 public:
  virtual ~TransferProblem() = default;

  /// For the matches from `first` on, fills two weighted residuals each, and unless `derivatives`
  /// is null a column of it for each residual. False if a match lies beyond the horizon.
  virtual bool evaluate(const Eigen::VectorXd& x, Eigen::Index first, Eigen::VectorXd& residuals,
                        Eigen::MatrixXd* derivatives) const = 0;

  Eigen::Index matches = 0;
  Eigen::MatrixXd penalty;
};

/// Infinite if evaluate() fails.
double cost_of(const TransferProblem& problem, const Eigen::VectorXd& x);

/// Improves `x` for at most so many iterations, and returns its cost.
double minimise(const TransferProblem& problem, Eigen::VectorXd& x, int iterations,
                const Execution& execution);

/// The length of each match's weighted residual under a fit without it, to first order about the
/// minimum `x`. kUnknown where the other matches leave the fit open.
std::vector<double> leave_one_out_residuals(const TransferProblem& problem,
                                            const Eigen::VectorXd& x, const Execution& execution);

}  // namespace rubbersheet
