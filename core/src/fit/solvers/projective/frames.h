// Projective fits work on coordinates centred on each side's centroid and divided by its RMS
// radius.
#pragma once

#include <Eigen/Core>

#include "fit/fit.h"
#include "fit/solvers/spline/feature_basis.h"
#include "maps/types/ratio_map.h"

namespace rubbersheet {

struct Normalisation {
  Point origin;
  double unit;

  Eigen::Vector3d lift(Point p) const {
    return {(p.x - origin.x) / unit, (p.y - origin.y) / unit, 1};
  }
  /// lift() as a matrix on homogeneous pixels.
  Eigen::Matrix3d matrix() const;
};

/// A match in normalised homogeneous coordinates. `weight` multiplies its residual.
struct Lifted {
  Eigen::Vector3d from;
  Eigen::Vector3d to;
  double weight;
  /// To be met by minimise_transfer(). Its `weight` is then only the first approach to that.
  bool exact = false;
};

struct NormalisedMatches {
  /// Unless they are `constraints`, exact matches count as any other. `penalty` is as for
  /// working_weights().
  explicit NormalisedMatches(std::span<const Match> matches, bool constraints = true,
                             double penalty = 0);

  Normalisation from;
  Normalisation to;
  std::vector<Lifted> lifted;

  /// The map of a homography between the normalised normalised.
  std::shared_ptr<const RatioMap> map_of(const Eigen::Matrix3d& homography) const;
  /// The map that has these homogeneous values, a row each, at the centres of `basis`.
  std::shared_ptr<const RatioMap> map_of(const FeatureBasis& basis,
                                         const Eigen::MatrixXd& values) const;
};

}  // namespace rubbersheet
