#include "match/predictor.h"

#include "base/parallel.h"
#include "fit/constraints/flat_fit.h"
#include "linear/cholesky.h"

namespace rubbersheet {

using Eigen::Index;

Predictor::Predictor(std::vector<Observation> observations, double size)
    : observations_(std::move(observations)), size_(size) {
  // A bend that is at most this much less likely than the likeliest, as a logarithm, is allowed
  // for.
  constexpr double kPlausible = 2;
  std::vector<Match> matches;
  for (const Observation& o : observations_) matches.push_back({o.from, o.to, 1 / o.variance});
  const FlatFit trend = solve_affine(matches);
  trend_ = trend.map();
  centroid_ = trend.centroids.from;
  span_ = size * std::sqrt(std::abs(determinant(trend_.linear)));
  // As shares of the diagonal, from a fisheye's down to one that no one could measure.
  double likeliest = -kInfinity;
  std::vector<std::pair<double, double>> tried;
  for (double share = 0.5; share > 1e-4; share /= 3) {
    tried.emplace_back(share * span_, condition_on(share * span_));
    likeliest = std::max(likeliest, tried.back().second);
    if (tried.back().second < likeliest - 2 * kPlausible) break;
  }
  bend_ = std::ranges::find_if(tried, [&](const auto& t) {
            return t.second >= likeliest - kPlausible;
          })->first;
  if (condition_on(bend_) == -kInfinity)
    fail(message("The pairs that were found lie on one line."));
  precisions_ = cholesky_inverse_diagonal(factor_, {.threads = 1});
}

double Predictor::covariance(Point a, Point b, double bend) const {
  // Of the diagonal. The trend is already close, so this leaves the affine part free.
  constexpr double kAffineRoom = 0.3;
  const double r = std::sqrt(5.0) * distance(a, b) / size_;
  return bend * bend * (1 + r + r * r / 3) * std::exp(-r) +
         std::pow(kAffineRoom * span_, 2) *
             (1 + dot(a - centroid_, b - centroid_) / (size_ * size_));
}

double Predictor::condition_on(double bend) {
  const Index n = std::ssize(observations_);
  factor_.setZero(n, n);
  Eigen::MatrixXd misses(n, 2);
  for (Index j = 0; j < n; ++j) {
    const Observation& o = observations_[j];
    for (Index i = j; i < n; ++i) factor_(i, j) = covariance(observations_[i].from, o.from, bend);
    factor_(j, j) += o.variance;
    const Point miss = o.to - trend_ * o.from;
    misses.row(j) << miss.x, miss.y;
  }
  if (!cholesky(factor_, {.threads = 1})) return -kInfinity;
  weights_ = misses;
  cholesky_solve(factor_, weights_);
  return -0.5 * (misses.array() * weights_.array()).sum() -
         2 * factor_.diagonal().array().log().sum();
}

std::vector<Prediction> Predictor::at(std::span<const Point> places, int threads) const {
  std::vector<Prediction> predictions(places.size());
  parallel_runs(places.size(), 96, threads, [&](std::size_t begin, std::size_t end, int) {
    Eigen::MatrixXd rows(end - begin, factor_.cols());
    for (Index j = 0; j < rows.cols(); ++j) {
      for (Index i = 0; i < rows.rows(); ++i)
        rows(i, j) = covariance(places[begin + i], observations_[j].from, bend_);
    }
    const Eigen::VectorXd x = rows * weights_.col(0);
    const Eigen::VectorXd y = rows * weights_.col(1);
    whiten_rows(block_of(factor_), block_of(rows), 1);
    const Eigen::VectorXd known = rows.rowwise().squaredNorm();
    for (Index i = 0; i < rows.rows(); ++i) {
      const Point p = places[begin + i];
      predictions[begin + i] = {trend_ * p + Point{x[i], y[i]},
                                std::max(0.0, covariance(p, p, bend_) - known[i])};
    }
  });
  return predictions;
}

Prediction Predictor::without(std::size_t observation) const {
  const auto i = static_cast<Index>(observation);
  const Observation& o = observations_[observation];
  return {o.to - (1 / precisions_[i]) * Point{weights_(i, 0), weights_(i, 1)},
          std::max(0.0, 1 / precisions_[i] - o.variance)};
}

}  // namespace rubbersheet
