#include "match/stars/gaussian_process.h"

#include "base/failure.h"
#include "base/numbers.h"
#include "base/parallel.h"
#include "fit/constraints/flat_fit.h"
#include "linear/cholesky.h"

namespace rubbersheet {

using Eigen::Index;

GaussianProcess::GaussianProcess(std::vector<Match> matches, double diagonal)
    : matches_(std::move(matches)), diagonal_(diagonal) {
  // An amplitude is plausible if its log-likelihood is within this of the best.
  constexpr double kPlausible = 2;
  const FlatFit trend = solve_affine(matches_);
  trend_ = trend.map();
  centroid_ = trend.centroids.from;
  mapped_diagonal_ = diagonal * std::sqrt(std::abs(determinant(trend_.linear)));
  // The amplitudes are fractions of the diagonal, from a fisheye's down to one too small to
  // measure.
  double likeliest = -kInfinity;
  std::vector<std::pair<double, double>> tried;
  for (double share = 0.5; share > 1e-4; share /= 3) {
    tried.emplace_back(share * mapped_diagonal_, condition_on(share * mapped_diagonal_));
    likeliest = std::max(likeliest, tried.back().second);
    if (tried.back().second < likeliest - 2 * kPlausible) break;
  }
  amplitude_ = std::ranges::find_if(tried, [&](const auto& t) {
                 return t.second >= likeliest - kPlausible;
               })->first;
  if (condition_on(amplitude_) == -kInfinity)
    fail(error_codes::kDegeneratePairs, message("The pairs that were found lie on one line."));
  precisions_ = cholesky_inverse_diagonal(factor_, {.threads = 1});
}

double GaussianProcess::covariance(Point a, Point b, double amplitude) const {
  // The prior deviation of the affine part, as a fraction of the diagonal. The trend is already
  // close, so this leaves it effectively free.
  constexpr double kAffineDeviation = 0.3;
  const double r = std::sqrt(5.0) * distance(a, b) / diagonal_;
  return amplitude * amplitude * (1 + r + r * r / 3) * std::exp(-r) +
         std::pow(kAffineDeviation * mapped_diagonal_, 2) *
             (1 + dot(a - centroid_, b - centroid_) / (diagonal_ * diagonal_));
}

double GaussianProcess::condition_on(double amplitude) {
  const Index n = std::ssize(matches_);
  factor_.setZero(n, n);
  Eigen::MatrixXd residuals(n, 2);
  for (Index j = 0; j < n; ++j) {
    const Match& match = matches_[j];
    for (Index i = j; i < n; ++i)
      factor_(i, j) = covariance(matches_[i].from, match.from, amplitude);
    factor_(j, j) += 1 / match.weight;
    const Point residual = match.to - trend_ * match.from;
    residuals.row(j) << residual.x, residual.y;
  }
  if (!cholesky(factor_, {.threads = 1})) return -kInfinity;
  weights_ = residuals;
  cholesky_solve(factor_, weights_);
  return -0.5 * (residuals.array() * weights_.array()).sum() -
         2 * factor_.diagonal().array().log().sum();
}

std::vector<Prediction> GaussianProcess::at(std::span<const Point> positions, int threads) const {
  std::vector<Prediction> predictions(positions.size());
  parallel_runs(positions.size(), 96, threads, [&](std::size_t begin, std::size_t end, int) {
    Eigen::MatrixXd rows(end - begin, factor_.cols());
    for (Index j = 0; j < rows.cols(); ++j) {
      for (Index i = 0; i < rows.rows(); ++i)
        rows(i, j) = covariance(positions[begin + i], matches_[j].from, amplitude_);
    }
    const Eigen::VectorXd x = rows * weights_.col(0);
    const Eigen::VectorXd y = rows * weights_.col(1);
    whiten_rows(block_of(factor_), block_of(rows), 1);
    const Eigen::VectorXd explained = rows.rowwise().squaredNorm();
    for (Index i = 0; i < rows.rows(); ++i) {
      const Point p = positions[begin + i];
      predictions[begin + i] = {trend_ * p + Point{x[i], y[i]},
                                std::max(0.0, covariance(p, p, amplitude_) - explained[i])};
    }
  });
  return predictions;
}

Prediction GaussianProcess::leave_one_out(std::size_t index) const {
  const auto i = static_cast<Index>(index);
  const Match& match = matches_[index];
  return {match.to - (1 / precisions_[i]) * Point{weights_(i, 0), weights_(i, 1)},
          std::max(0.0, 1 / precisions_[i] - 1 / match.weight)};
}

}  // namespace rubbersheet
