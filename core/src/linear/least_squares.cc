#include "linear/least_squares.h"

#include "linear/cholesky.h"

namespace rubbersheet {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

// Just above the rounding of the normal equations.
constexpr double kLeastDamping = 1e-13;

// Calls `use(residuals, derivatives)` for the observations, some at a time. False if evaluate()
// fails.
template <class Use>
bool for_each_batch(const LeastSquaresProblem& problem, const VectorXd& x, bool with_derivatives,
                    const Use& use) {
  constexpr Index kBatch = 256;
  VectorXd residuals;
  MatrixXd derivatives;
  for (Index first = 0; first < problem.observations; first += kBatch) {
    residuals.resize(2 * std::min(kBatch, problem.observations - first));
    if (with_derivatives) derivatives.resize(x.size(), residuals.size());
    if (!problem.evaluate(x, first, residuals, with_derivatives ? &derivatives : nullptr))
      return false;
    use(residuals, derivatives);
  }
  return true;
}

// Adds the outer product of `column` to the lower triangle, if it has few entries other than 0.
bool add_if_sparse(const Eigen::Ref<const VectorXd>& column, MatrixXd& matrix) {
  // With more entries, or a shorter column, the dense product is as quick.
  constexpr std::size_t kMostEntries = 12;
  constexpr Index kShortest = 48;
  if (column.size() < kShortest) return false;
  std::array<Index, kMostEntries> at{};
  std::size_t count = 0;
  for (Index i = 0; i < column.size(); ++i) {
    if (column[i] == 0) continue;
    if (count == kMostEntries) return false;
    at[count++] = i;
  }
  for (std::size_t j = 0; j < count; ++j) {
    for (std::size_t i = j; i < count; ++i) matrix(at[i], at[j]) += column[at[i]] * column[at[j]];
  }
  return true;
}

struct DampedEquations {
  // In place, since fresh memory for a large matrix costs as much as factorising it.
  void assemble(const LeastSquaresProblem& problem, const VectorXd& x, const Execution& execution) {
    matrix = problem.penalty;
    gradient = problem.penalty * x;
    double dense_columns = 0;
    for_each_batch(problem, x, true, [&](const VectorXd& residuals, MatrixXd& derivatives) {
      execution.checkpoint(0);
      gradient.noalias() += derivatives * residuals;
      Index dense = 0;
      for (Index j = 0; j < derivatives.cols(); ++j) {
        if (add_if_sparse(derivatives.col(j), matrix)) continue;
        if (dense != j) derivatives.col(dense) = derivatives.col(j);
        ++dense;
      }
      add_square(block_of(matrix), 1, block_of(derivatives).part(0, 0, x.size(), dense),
                 execution.threads);
      dense_columns += static_cast<double>(dense);
    });
    const auto size = static_cast<double>(x.size());
    // cholesky() charges the budget for the factorisations itself.
    execution.spend(
        iteration_seconds(static_cast<double>(problem.observations), dense_columns / 2, size) -
        cholesky_seconds(size));
  }

  // The damping also settles the directions that change nothing, such as an epipole's length.
  bool solve(double damping, MatrixXd& factor, VectorXd& step, const Execution& execution) const {
    // Stands in for the curvature of a parameter that has none.
    constexpr double kLeastCurvature = 1e-3;
    factor = matrix;
    factor.diagonal().array() += damping * (matrix.diagonal().array() + kLeastCurvature);
    if (!cholesky(factor, execution)) return false;
    step = -gradient;
    cholesky_solve(factor, step);
    return true;
  }

  MatrixXd matrix;
  VectorXd gradient;
};

// Leaving an observation out divides its residual by I - H, with H its block of the hat matrix.
DeletedResidual deleted_residual(const MatrixXd& rows, const MatrixXd& residuals) {
  const double both = -rows.row(0).dot(rows.row(1));
  const Matrix2 rest{1 - rows.row(0).squaredNorm(), both, both, 1 - rows.row(1).squaredNorm()};
  const double trace = rest.xx + rest.yy;
  // An eigenvalue this small is what the damping alone leaves.
  constexpr double kOpen = 200 * kLeastDamping;
  if (!(determinant(rest) > kOpen * trace && trace > 50 * kOpen)) return {};
  return {length(inverse(rest) * Point{residuals(0, 0), residuals(1, 0)}), 2 - trace};
}

}  // namespace

double iteration_seconds(double observations, double dense, double parameters) {
  return product_seconds(2 * dense * parameters * (parameters + 100)) +
         cholesky_seconds(parameters) + step_seconds(10 + observations / 8) +
         memory_seconds(4 * (observations + parameters) * parameters);
}

std::optional<double> cost_of(const LeastSquaresProblem& problem, const VectorXd& x) {
  double cost = x.dot(problem.penalty * x);
  const bool admissible = for_each_batch(
      problem, x, false,
      [&](const VectorXd& residuals, const MatrixXd&) { cost += residuals.squaredNorm(); });
  return admissible && std::isfinite(cost) ? std::optional(cost) : std::nullopt;
}

std::optional<double> minimise(const LeastSquaresProblem& problem, VectorXd& x, int iterations,
                               const Execution& execution) {
  // The starts are good, so the first step is nearly Gauss-Newton's, and damping falls faster than
  // it rises. At its highest the step is too short to matter.
  constexpr double kFirstDamping = 1e-7;
  constexpr double kMostDamping = 1e4;
  constexpr double kRise = 30;
  constexpr double kFall = 10 * kRise;
  // A gain or a step that is lost in rounding.
  constexpr double kLeastGain = 1e-9;
  constexpr double kLeastStep = 1e-15;

  std::optional<double> cost = cost_of(problem, x);
  double damping = kFirstDamping;
  DampedEquations equations;
  MatrixXd factor;
  VectorXd step;
  for (int i = 0; i < iterations && cost && execution.seconds_left() > 0; ++i) {
    equations.assemble(problem, x, execution);
    const double before = *cost;
    for (; *cost == before && damping < kMostDamping; damping *= kRise) {
      if (!equations.solve(damping, factor, step, execution)) continue;
      if (step.lpNorm<Eigen::Infinity>() < kLeastStep) return cost;
      if (const auto next = cost_of(problem, x + step); next && *next < *cost) {
        x += step;
        cost = next;
      }
    }
    damping = std::max(kLeastDamping, damping / kFall);
    if (*cost >= before * (1 - kLeastGain)) break;
  }
  return cost;
}

void impose_constraint(const Eigen::RowVectorXd& whitened_c, const Eigen::RowVectorXd& values,
                       MatrixXd& rows, MatrixXd& residuals) {
  const double square = whitened_c.squaredNorm();
  for (Index i = 0; i < rows.rows() && square > 0; ++i) {
    const double along = rows.row(i).dot(whitened_c) / square;
    rows.row(i) -= along * whitened_c;
    residuals.row(i) -= along * values;
  }
}

std::vector<DeletedResidual> deleted_residuals(const LeastSquaresProblem& problem,
                                               const VectorXd& x, const Execution& execution) {
  std::vector<DeletedResidual> deleted;
  MatrixXd factor;
  VectorXd step;
  DampedEquations equations;
  equations.assemble(problem, x, execution);
  if (equations.solve(kLeastDamping, factor, step, execution)) {
    for_each_batch(problem, x, true, [&](const VectorXd& residuals, const MatrixXd& derivatives) {
      MatrixXd all = derivatives.transpose();
      const VectorXd settled = residuals + all * step;
      whiten_rows(block_of(factor), block_of(all), execution.threads);
      for (Index i = 0; i < all.rows(); i += 2) {
        MatrixXd rows = all.middleRows(i, 2);
        MatrixXd own = settled.segment(i, 2);
        const std::optional<VectorXd> c = rows.squaredNorm() > kLoneLeverage
                                              ? problem.constraint_without(std::ssize(deleted))
                                              : std::nullopt;
        if (c) {
          MatrixXd whitened = c->transpose();
          whiten_rows(block_of(factor), block_of(whitened), 1);
          impose_constraint(whitened, Eigen::RowVectorXd::Constant(1, c->dot(x + step)), rows, own);
        }
        deleted.push_back(deleted_residual(rows, own));
      }
    });
  }
  deleted.resize(problem.observations);
  return deleted;
}

}  // namespace rubbersheet
