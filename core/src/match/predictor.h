// A smooth warp that knows how sure it is: a Gaussian process (Rasmussen and Williams, 2006) with a
// free affine part and a Matérn 5/2 covariance for the bend.
#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

#include "base/execution.h"
#include "geometry/affine.h"

namespace rubbersheet {

struct Observation {
  Point from;
  Point to;
  /// Of `to`, along one axis.
  double variance;
};

struct Prediction {
  Point place;
  /// Of the warp there, along one axis.
  double variance;
};

class Predictor {
 public:
  /// Takes from 3 to a few hundred observations. `size` is the `from` picture's diagonal. The bend
  /// is taken to be as large as they allow, so that no prediction is too sure.
  Predictor(std::vector<Observation> observations, double size);

  std::vector<Prediction> at(std::span<const Point> places, int threads) const;
  /// What the others predict for an observation.
  Prediction without(std::size_t observation) const;

  const Move& trend() const { return trend_; }

 private:
  double covariance(Point a, Point b, double bend) const;
  /// Factorises for this bend, and returns the logarithm of the likelihood.
  double condition_on(double bend);

  std::vector<Observation> observations_;
  double size_;
  Move trend_;
  Point centroid_;
  /// In pixels of `to`: the picture's diagonal, and the bend's standard deviation.
  double span_;
  double bend_ = 0;
  Eigen::MatrixXd factor_;
  Eigen::MatrixXd weights_;
  Eigen::VectorXd precisions_;
};

}  // namespace rubbersheet
