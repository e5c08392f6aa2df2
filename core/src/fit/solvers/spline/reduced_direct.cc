// With the normal matrix L Lᵀ and u = Lᵀ x, the fit is the point nearest to L⁻¹ b, and constraints
// are a projection.
#include <Eigen/QR>

#include "fit/solvers/spline/feature_basis.h"
#include "fit/solvers/spline/reduced.h"
#include "linear/cholesky.h"
#include "linear/least_squares.h"

namespace rubbersheet {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

class NormalSpline {
 public:
  NormalSpline(const ReducedProblem& problem, const Execution& execution)
      : matches_(problem.matches),
        weights_(problem.weights),
        basis_(problem.centres, 0, execution),
        factor_(problem.smoothing * basis_.bending()),
        solution_(MatrixXd::Zero(basis_.size(), 2)) {
    for_each_batch(execution, [&](const MatrixXd& rows, const MatrixXd& moves) {
      const MatrixXd columns = rows.transpose();
      add_square(block_of(factor_), 1, block_of(columns), execution.threads);
      for (Index c = 0; c < 2; ++c) solution_.col(c) += columns * moves.col(c);
    });
    if (!cholesky(factor_, execution)) fail_for_centres();
    cholesky_solve(factor_, solution_);
    meet_exact_centres(execution);
  }

  SplineSolution spline() const {
    const MatrixXd c = basis_.coefficients(basis_.values_at_centres(solution_));
    SplineSolution spline;
    for (Index k = 0; k < basis_.size(); ++k) spline.weights.push_back({c(k, 0), c(k, 1)});
    for (Index k = 0; k < 3; ++k)
      spline.polynomial[k] = {c(basis_.size() + k, 0), c(basis_.size() + k, 1)};
    return spline;
  }

  // A fit without a match that is not a centre has the same centres, so the formula is sure. One
  // without a centre moves it to a neighbour, or loses it where no neighbour is near.
  std::vector<ErrorEstimate> estimate_errors(const Execution& execution) const {
    // What is left of 1 - leverage must stand clear of rounding.
    constexpr double kLeastRest = 1e-9;
    std::vector<ErrorEstimate> estimates;
    for_each_batch(execution, [&](MatrixXd& rows, const MatrixXd& moves) {
      const MatrixXd residuals = rows.lazyProduct(solution_) - moves;
      whiten(rows, execution.threads);
      for (Index i = 0; i < rows.rows(); ++i) {
        const std::size_t match = estimates.size();
        const std::optional<Index> centre = basis_.centre_of(match);
        MatrixXd row = rows.row(i);
        MatrixXd residual = residuals.row(i);
        if (centre && row.squaredNorm() > kLoneLeverage) {
          MatrixXd c = basis_.weight_of(*centre).transpose();
          const Eigen::RowVectorXd weight = c.lazyProduct(solution_);
          whiten(c, 1);
          impose_constraint(c, weight, row, residual);
        }
        const double rest = 1 - row.squaredNorm();
        estimates.emplace_back();
        if (rest > kLeastRest && !matches_[match].exact())
          estimates.back() = {residual.norm() / std::sqrt(weights_[match]) / rest, !centre};
      }
    });
    return estimates;
  }

 private:
  // QR, since under heavy smoothing the constraints' own normal matrix would be singular.
  void meet_exact_centres(const Execution& execution) {
    std::vector<Match> exact = basis_.centres().matches;
    std::erase_if(exact, [](const Match& match) { return !match.exact(); });
    const Index count = std::ssize(exact);
    fixed_.resize(basis_.size(), count);
    if (count == 0) return;
    execution.spend(eigen_seconds(6 * std::pow(count, 2) * static_cast<double>(basis_.size())));
    MatrixXd rows = basis_.plane_first_rows(side_of(exact, &Match::from), execution);
    MatrixXd misses = moves_of(exact) - rows.lazyProduct(solution_);
    whiten_rows(block_of(factor_), block_of(rows), execution.threads);
    const Eigen::HouseholderQR<MatrixXd> qr(rows.transpose());
    fixed_ = qr.householderQ() * MatrixXd::Identity(basis_.size(), count);
    for (Index c = 0; c < 2; ++c) {
      Eigen::VectorXd miss = misses.col(c);
      qr.matrixQR().topRows(count).transpose().triangularView<Eigen::Lower>().solveInPlace(miss);
      Eigen::VectorXd change = fixed_ * miss;
      factor_.transpose().triangularView<Eigen::Upper>().solveInPlace(change);
      solution_.col(c) += change;
    }
    if (!solution_.allFinite()) fail_for_centres();
  }

  // Afterwards a row's squared length is its leverage.
  void whiten(MatrixXd& rows, int threads) const {
    whiten_rows(block_of(factor_), block_of(rows), threads);
    if (fixed_.cols() == 0) return;
    const MatrixXd transposed = fixed_.transpose();
    MatrixXd along = MatrixXd::Zero(rows.rows(), fixed_.cols());
    add_product(block_of(along), 1, block_of(rows), block_of(transposed));
    add_product(block_of(rows), -1, block_of(along), block_of(fixed_));
  }

  static MatrixXd moves_of(std::span<const Match> matches) {
    MatrixXd moves(matches.size(), 2);
    for (Index i = 0; i < moves.rows(); ++i) {
      const Point move = matches[i].to - matches[i].from;
      moves.row(i) << move.x, move.y;
    }
    return moves;
  }

  // Calls `use(rows, moves)`, both weighted, for some matches at a time.
  template <class Use>
  void for_each_batch(const Execution& execution, const Use& use) const {
    constexpr std::size_t kBatch = 1536;
    for (std::size_t first = 0; first < matches_.size(); first += kBatch) {
      execution.checkpoint(static_cast<double>(first) / static_cast<double>(matches_.size()));
      const auto batch =
          std::span(matches_).subspan(first, std::min(kBatch, matches_.size() - first));
      MatrixXd rows = basis_.plane_first_rows(side_of(batch, &Match::from), execution);
      MatrixXd moves = moves_of(batch);
      const Eigen::ArrayXd roots =
          Eigen::Map<const Eigen::ArrayXd>(&weights_[first], rows.rows()).sqrt();
      rows.array().colwise() *= roots;
      moves.array().colwise() *= roots;
      const auto entries = static_cast<double>(rows.size());
      execution.spend(product_seconds(entries * static_cast<double>(basis_.size())) +
                      memory_seconds(3 * entries));
      use(rows, moves);
    }
  }

  std::vector<Match> matches_;
  std::vector<double> weights_;
  FeatureBasis basis_;
  MatrixXd factor_;
  MatrixXd solution_;
  /// An orthonormal basis of the whitened constraints.
  MatrixXd fixed_;
};

}  // namespace

ReducedSolution solve_directly(const ReducedProblem& problem, const Execution& execution) {
  const auto solved = std::make_shared<NormalSpline>(problem, execution);
  return {solved->spline(),
          [solved](const Execution& later) { return solved->estimate_errors(later); }};
}

double direct_seconds(double matches, double centres, double exact) {
  return 3 * cholesky_seconds(centres) +
         product_seconds((3 * matches + centres) * centres * centres) +
         kernel_seconds(matches * centres) +
         memory_seconds((6 * matches + 20 * centres) * centres) +
         eigen_seconds(6 * exact * exact * centres) + step_seconds(50 + 2 * matches);
}

}  // namespace rubbersheet
