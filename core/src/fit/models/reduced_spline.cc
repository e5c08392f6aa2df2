// model=spline with fewer centres than pairs, by penalised least squares (Bartoli, section 7).
#include "fit/matches/degenerate.h"
#include "fit/models/models.h"
#include "fit/spline/feature_basis.h"
#include "fit/spline/problem.h"
#include "linear/cholesky.h"

namespace rubbersheet {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

class ReducedSpline {
 public:
  ReducedSpline(std::vector<Match> matches, const Options& options, const Execution& execution)
      : matches_(std::move(matches)),
        basis_(matches_, options.centres, options, 0, execution),
        factor_(options.smoothing * basis_.bending()),
        solution_(MatrixXd::Zero(basis_.size(), 2)) {
    for_each_batch(execution, [&](const MatrixXd& rows, const MatrixXd& moves) {
      const MatrixXd columns = rows.transpose();
      add_square(block_of(factor_), 1, block_of(columns), execution.threads);
      for (Index c = 0; c < 2; ++c) solution_.col(c) += columns * moves.col(c);
    });
    if (!cholesky(factor_, execution)) {
      fail(message("The fit is too ill-conditioned to use. Use fewer centres or a smaller shape."));
    }
    cholesky_solve(factor_, solution_);
  }

  MapPtr map() const {
    const MatrixXd c = basis_.coefficients(basis_.values_at_centres(solution_));
    SplineSolution spline;
    for (Index k = 0; k < basis_.size(); ++k) spline.weights.push_back({c(k, 0), c(k, 1)});
    for (Index k = 0; k < 3; ++k)
      spline.polynomial[k] = {c(basis_.size() + k, 0), c(basis_.size() + k, 1)};
    return sum_of(basis_.system(), spline);
  }

  double shape() const { return basis_.system().basis.shape; }

  std::vector<double> leave_one_out(const Execution& execution) const {
    std::vector<double> errors;
    for_each_batch(execution, [&](MatrixXd& rows, const MatrixXd& moves) {
      const MatrixXd residuals = rows.lazyProduct(solution_) - moves;
      whiten_rows(block_of(factor_), block_of(rows), execution.threads);
      for (Index i = 0; i < rows.rows(); ++i) {
        const double rest = 1 - rows.row(i).squaredNorm();
        const double weight = std::sqrt(matches_[errors.size()].finite_weight());
        errors.push_back(rest > 1e-11 ? residuals.row(i).norm() / weight / rest : kUnknown);
      }
    });
    return errors;
  }

 private:
  // Calls `use(rows, moves)`, both weighted, for some matches at a time.
  template <class Use>
  void for_each_batch(const Execution& execution, const Use& use) const {
    constexpr std::size_t kBatch = 1024;
    for (std::size_t first = 0; first < matches_.size(); first += kBatch) {
      execution.checkpoint(static_cast<double>(first) / static_cast<double>(matches_.size()));
      const auto batch =
          std::span(matches_).subspan(first, std::min(kBatch, matches_.size() - first));
      MatrixXd rows = basis_.plane_first_rows(batch);
      MatrixXd moves(rows.rows(), 2);
      Eigen::ArrayXd weights(rows.rows());
      for (Index i = 0; i < rows.rows(); ++i) {
        const Point move = batch[i].to - batch[i].from;
        moves.row(i) << move.x, move.y;
        weights[i] = std::sqrt(batch[i].finite_weight());
      }
      rows.array().colwise() *= weights;
      moves.array().colwise() *= weights;
      use(rows, moves);
    }
  }

  std::vector<Match> matches_;
  FeatureBasis basis_;
  MatrixXd factor_;
  MatrixXd solution_;
};

}  // namespace

Fit fit_reduced_spline(std::span<const Match> matches, const Options& options,
                       const Execution& execution) {
  std::vector<Match> anchored(matches.begin(), matches.end());
  if (options.affine_part) add_anchors_off_line(anchored);
  const auto spline = std::make_shared<ReducedSpline>(std::move(anchored), options, execution);
  return {
      .map = spline->map(),
      .smoothing = options.smoothing,
      .shape = spline->shape(),
      .leave_one_out = [spline](const Execution& later) { return spline->leave_one_out(later); }};
}

}  // namespace rubbersheet
