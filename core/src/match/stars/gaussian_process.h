// Gaussian process regression (Rasmussen and Williams, 2006) of a warp: an affine trend, plus a
// smooth displacement with a Matérn 5/2 covariance. Unlike a spline, it gives the variance of each
// prediction, which says how far from it to look for a star.
#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

#include "geometry/match.h"

namespace rubbersheet {

struct Prediction {
  Point position;
  /// The posterior variance of the warp there, along one axis.
  double variance;
};

class GaussianProcess {
 public:
  /// Takes from 3 to a few hundred matches, whose weights are the inverse variances of `to` along
  /// one axis. `diagonal` is that of the `from` picture. The displacement's amplitude is the
  /// largest that the matches make plausible, so that no prediction is overconfident.
  GaussianProcess(std::vector<Match> matches, double diagonal);

  std::vector<Prediction> at(std::span<const Point> positions, int threads) const;
  /// What the other matches predict for the one at `index`.
  Prediction leave_one_out(std::size_t index) const;

  const Move& trend() const { return trend_; }

 private:
  double covariance(Point a, Point b, double amplitude) const;
  /// Factorises the covariance for this amplitude, and returns the log marginal likelihood.
  double condition_on(double amplitude);

  std::vector<Match> matches_;
  double diagonal_;
  Move trend_;
  Point centroid_;
  /// The picture's diagonal, and the displacement's standard deviation, both in pixels of `to`.
  double mapped_diagonal_;
  double amplitude_ = 0;
  Eigen::MatrixXd factor_;
  Eigen::MatrixXd weights_;
  Eigen::VectorXd precisions_;
};

}  // namespace rubbersheet
