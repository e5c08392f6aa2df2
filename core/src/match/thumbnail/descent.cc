#include "match/thumbnail/descent.h"

#include <Eigen/Eigenvalues>
#include <utility>

#include "base/numbers.h"

namespace rubbersheet {
namespace {

// A quadratic through heights near a place, from finite differences, and the lowest of those.
class Survey {
 public:
  Survey(const Landscape& landscape, const Offsets& place, double step)
      : landscape_(landscape), place_(place.data()), lowest_place_(place) {
    const double here = probe(Eigen::Vector3d::Zero());
    const Eigen::Matrix3d axes = step * Eigen::Matrix3d::Identity();
    // A dimension that is not searched gets a curvature that is never the least.
    Eigen::Matrix3d curvature = 1e6 * Eigen::Matrix3d::Identity();
    for (int i = 0; i < landscape.dimensions; ++i) {
      const double ahead = probe(axes.col(i));
      const double behind = probe(-axes.col(i));
      slope_[i] = (ahead - behind) / 2;
      curvature(i, i) = ahead + behind - 2 * here;
      for (int j = 0; j < i; ++j) {
        const Eigen::Vector3d diagonal = axes.col(i) + axes.col(j);
        const double along = probe(diagonal) + probe(-diagonal) - 2 * here;
        curvature(i, j) = curvature(j, i) = (along - curvature(i, i) - curvature(j, j)) / 2;
      }
    }
    axes_.compute(curvature);
  }

  double probe(const Eigen::Vector3d& by) {
    const Offsets place{place_[0] + by[0], place_[1] + by[1], place_[2] + by[2]};
    const double height = landscape_.height(place);
    if (height < lowest_) std::tie(lowest_, lowest_place_) = std::pair(height, place);
    return height;
  }

  /// In steps. Along a direction that is too flat to have a bottom, it goes a few steps downhill.
  Eigen::Vector3d way_to_bottom() const {
    constexpr double kFarthest = 6;
    Eigen::Vector3d way = Eigen::Vector3d::Zero();
    for (int i = 0; i < landscape_.dimensions; ++i) {
      const double slope = slope_.dot(axes_.eigenvectors().col(i));
      const double curvature = std::max(axes_.eigenvalues()[i], std::abs(slope) / kFarthest);
      if (curvature > 0) way -= slope / curvature * axes_.eigenvectors().col(i);
    }
    return way;
  }

  Eigen::Vector3d valley() const { return axes_.eigenvectors().col(0); }
  const Offsets& lowest_place() const { return lowest_place_; }

 private:
  const Landscape& landscape_;
  Eigen::Vector3d place_;
  Eigen::Vector3d slope_ = Eigen::Vector3d::Zero();
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> axes_;
  double lowest_ = kInfinity;
  Offsets lowest_place_;
};

}  // namespace

Offsets descend(const Landscape& landscape, Offsets start, double widest, double narrowest) {
  constexpr int kMostStrides = 6;
  int strides = 0;
  for (double step = widest; step >= narrowest;) {
    Survey survey(landscape, start, step);
    survey.probe(step * survey.way_to_bottom());
    const Offsets last = std::exchange(start, survey.lowest_place());
    const double stride = std::hypot(start[0] - last[0], start[1] - last[1], start[2] - last[2]);
    if (stride > 0.9 * step && ++strides < kMostStrides) continue;
    step /= 2;
    strides = 0;
  }
  return start;
}

double lowest_around(const Landscape& landscape, double distance) {
  Survey survey(landscape, {}, distance / 2);
  double lowest = kInfinity;
  for (const double by : {distance, -distance}) {
    lowest = std::min(lowest, survey.probe(by * survey.valley()));
    for (int i = 0; i < landscape.dimensions; ++i)
      lowest = std::min(lowest, survey.probe(by * Eigen::Vector3d::Unit(i)));
  }
  return lowest;
}

}  // namespace rubbersheet
