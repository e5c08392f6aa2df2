#include "fit/outliers/local_spline.h"

#include <Eigen/LU>

#include "base/quantile.h"

namespace rubbersheet {

LocalResidual local_residual(const Match& match, std::span<const Match> neighbours,
                             double smoothing) {
  using Eigen::Index;
  const auto n = static_cast<Index>(neighbours.size());
  const double farthest = distance(match.from, neighbours.back().from);
  const double unit = farthest > 0 ? farthest : 1;
  const auto kernel = [&](Point a, Point b) {
    const double r2 = dot(a - b, a - b) / (unit * unit);
    return r2 > 0 ? 0.5 * r2 * std::log(r2) : 0;
  };
  Eigen::MatrixXd system = Eigen::MatrixXd::Zero(n + 3, n + 3);
  Eigen::VectorXd here = Eigen::VectorXd::Zero(n + 3);
  Eigen::MatrixXd moves = Eigen::MatrixXd::Zero(n + 3, 2);
  for (Index i = 0; i < n; ++i) {
    const Match& other = neighbours[i];
    for (Index j = 0; j < i; ++j)
      system(i, j) = system(j, i) = kernel(other.from, neighbours[j].from);
    const Point u = (1 / unit) * (other.from - match.from);
    system(i, i) = smoothing;
    system.col(i).tail(3) << 1, u.x, u.y;
    system.row(i).tail(3) << 1, u.x, u.y;
    here[i] = kernel(other.from, match.from);
    moves.row(i) << other.to.x - match.to.x, other.to.y - match.to.y;
  }
  here[n] = 1;
  // Neighbours on a line then give an uncertain answer, and not a singular system.
  system(n + 1, n + 1) = system(n + 2, n + 2) = -1e-7;

  const Eigen::MatrixXd inverse = system.partialPivLu().inverse();
  const Eigen::MatrixXd weights = inverse.lazyProduct(moves);
  const double variance = smoothing - here.dot(inverse.lazyProduct(here));
  LocalResidual residual;
  residual.miss = here.transpose().lazyProduct(weights).norm();
  residual.standardised = residual.miss / std::sqrt(std::max(variance, smoothing));

  // The first ring of neighbours, which lie well inside the rest.
  constexpr Index kNearest = 7;
  std::vector<double> others;
  for (Index i = 0; i < std::min<Index>(n, kNearest); ++i) {
    others.push_back(weights.row(i).norm() / std::sqrt(std::max(inverse(i, i), 1e-12)));
  }
  residual.usual = quantile(others, 0.5);
  return residual;
}

}  // namespace rubbersheet
