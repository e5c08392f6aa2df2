// Least squares on the transfer error, with exact matches as constraints.
#pragma once

#include "fit/solvers/projective/frames.h"
#include "linear/least_squares.h"

namespace rubbersheet {

/// One match's weighted transfer error at the homogeneous point `h`, and its derivative by `h`.
struct Transfer {
  Transfer(const Eigen::Vector3d& h, const Lifted& match, bool algebraic);

  bool visible;
  Eigen::Vector2d residual;
  Eigen::Matrix<double, 3, 2> derivative;
};

/// Its first observations are the matches.
class TransferProblem : public LeastSquaresProblem {
 public:
  explicit TransferProblem(std::span<const Lifted> matches)
      : lifted(matches.begin(), matches.end()) {
    observations = std::ssize(lifted);
  }

  std::vector<Lifted> lifted;
};

/// As minimise(), and meets the exact matches. If they cannot all be met, it comes as near to them
/// as it can, and the cost is high.
std::optional<double> minimise_transfer(TransferProblem& problem, Eigen::VectorXd& x,
                                        int iterations, const Execution& execution);

/// To first order about the minimum `x`. `unit` is that of the `to` frame.
std::vector<ErrorEstimate> estimate_transfer_errors(const TransferProblem& problem,
                                                    const Eigen::VectorXd& x, double unit,
                                                    const Execution& execution);

}  // namespace rubbersheet
