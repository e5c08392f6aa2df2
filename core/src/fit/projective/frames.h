// Projective fits work on coordinates centred on each side's centroid and divided by its RMS
// radius.
#pragma once

#include <Eigen/Core>

#include "fit/fit.h"
#include "fit/spline/feature_basis.h"
#include "maps/ratio_map.h"

namespace rubbersheet {

struct Frame {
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
};

struct Frames {
  explicit Frames(std::span<const Match> matches);

  Frame from;
  Frame to;
  std::vector<Lifted> lifted;

  /// The map of a homography between the normalised frames.
  std::shared_ptr<const RatioMap> map_of(const Eigen::Matrix3d& homography) const;
  /// The map that has these homogeneous values, a row each, at the centres of `basis`.
  std::shared_ptr<const RatioMap> map_of(const FeatureBasis& basis,
                                         const Eigen::MatrixXd& values) const;
  /// From weighted, normalised residuals to pixels.
  std::vector<double> in_pixels(std::vector<double> residuals) const;
};

/// One match's weighted transfer error at the homogeneous point `h`, and its derivative by `h`.
struct Transfer {
  Transfer(const Eigen::Vector3d& h, const Lifted& match, bool algebraic);

  bool visible;
  Eigen::Vector2d residual;
  Eigen::Matrix<double, 3, 2> derivative;
};

/// True if `map`'s denominator nears 0 around the matches anywhere that `flat`'s, which is 1 at
/// their centroid, is above `margin`.
bool has_pole(const RatioMap& map, const RatioMap& flat, std::span<const Match> matches,
              double margin);

}  // namespace rubbersheet
