#include "linear/least_squares.h"

#include "linear/cholesky.h"
#include "rubbersheet/geometry.h"
#include "support/numbers.h"

namespace rubbersheet {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

// Calls `use(residuals, derivatives)` for the matches, some at a time. False if evaluate() fails.
template <class Use>
bool for_each_batch(const TransferProblem& problem, const VectorXd& x, bool with_derivatives,
                    const Use& use) {
  constexpr Index kBatch = 1024;
  VectorXd residuals;
  MatrixXd derivatives;
  for (Index first = 0; first < problem.matches; first += kBatch) {
    residuals.resize(2 * std::min(kBatch, problem.matches - first));
    if (with_derivatives) derivatives.resize(x.size(), residuals.size());
    if (!problem.evaluate(x, first, residuals, with_derivatives ? &derivatives : nullptr))
      return false;
    use(residuals, derivatives);
  }
  return true;
}

struct NormalEquations {
  NormalEquations(const TransferProblem& problem, const VectorXd& x, const Execution& execution)
      : matrix(problem.penalty), gradient(problem.penalty * x) {
    for_each_batch(problem, x, true, [&](const VectorXd& residuals, const MatrixXd& derivatives) {
      execution.checkpoint(0);
      add_square(block_of(matrix), 1, block_of(derivatives), execution.threads);
      gradient.noalias() += derivatives * residuals;
    });
  }

  // The damping also settles the directions that change nothing, such as an epipole's length.
  bool solve(double damping, MatrixXd& factor, VectorXd& step, const Execution& execution) const {
    factor = matrix;
    factor.diagonal().array() += damping * (matrix.diagonal().array() + 1e-3);
    if (!cholesky(factor, execution)) return false;
    step = -gradient;
    cholesky_solve(factor, step);
    return true;
  }

  MatrixXd matrix;
  VectorXd gradient;
};

constexpr double kLeastDamping = 1e-13;

}  // namespace

double cost_of(const TransferProblem& problem, const VectorXd& x) {
  double cost = x.dot(problem.penalty * x);
  const bool seen = for_each_batch(
      problem, x, false,
      [&](const VectorXd& residuals, const MatrixXd&) { cost += residuals.squaredNorm(); });
  return seen && std::isfinite(cost) ? cost : kInfinity;
}

double minimise(const TransferProblem& problem, VectorXd& x, int iterations,
                const Execution& execution) {
  double cost = cost_of(problem, x);
  double damping = 1e-7;
  MatrixXd factor;
  VectorXd step;
  for (int i = 0; i < iterations && cost < kInfinity; ++i) {
    const NormalEquations equations(problem, x, execution);
    const double before = cost;
    for (; cost == before && damping < 1e4; damping *= 30) {
      if (!equations.solve(damping, factor, step, execution)) continue;
      if (step.lpNorm<Eigen::Infinity>() < 1e-15) return cost;
      if (const double next = cost_of(problem, x + step); next < cost) {
        x += step;
        cost = next;
      }
    }
    damping = std::max(kLeastDamping, damping / 300);
    if (cost > before * (1 - 1e-9)) break;
  }
  return cost;
}

std::vector<double> leave_one_out_residuals(const TransferProblem& problem, const VectorXd& x,
                                            const Execution& execution) {
  std::vector<double> errors;
  MatrixXd factor;
  VectorXd step;
  if (NormalEquations(problem, x, execution).solve(kLeastDamping, factor, step, execution)) {
    for_each_batch(problem, x, true, [&](const VectorXd& residuals, const MatrixXd& derivatives) {
      MatrixXd rows = derivatives.transpose();
      const VectorXd settled = residuals + rows * step;
      whiten_rows(block_of(factor), block_of(rows), execution.threads);
      // Leaving a match out divides its residual by I - H, with H its 2x2 block of the hat matrix.
      for (Index i = 0; i < rows.rows(); i += 2) {
        const double both = -rows.row(i).dot(rows.row(i + 1));
        const Matrix2 rest{1 - rows.row(i).squaredNorm(), both, both,
                           1 - rows.row(i + 1).squaredNorm()};
        const bool open =
            !(determinant(rest) > 2e-11 * (rest.xx + rest.yy)) || rest.xx + rest.yy < 1e-9;
        errors.push_back(open ? kUnknown
                              : length(inverse(rest) * Point{settled[i], settled[i + 1]}));
      }
    });
  }
  errors.resize(problem.matches, kUnknown);
  return errors;
}

}  // namespace rubbersheet
