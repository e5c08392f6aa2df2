// What RANSAC needs to know about each kind of geometry. A hypothesis is a 3x3 matrix between the
// normalised normalised: a homography, or a fundamental matrix.
#pragma once

#include "fit/models/table.h"
#include "fit/solvers/projective/frames.h"

namespace rubbersheet {

struct Geometry {
  std::size_t sample_size;
  /// 2 where a hypothesis predicts a point, and 1 where it predicts only a line.
  int dimensions;
  /// From a minimal sample, or by least squares from more.
  std::vector<Eigen::Matrix3d> (*estimate)(std::span<const Lifted> matches);

  /// The squared distance from the prediction, in the normalised `to` frame.
  double squared_error(const Eigen::Matrix3d& hypothesis, const Lifted& match) const;
};

Geometry geometry_of(Consensus consensus);

}  // namespace rubbersheet
