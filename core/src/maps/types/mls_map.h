// Moving least squares (Schaefer, McPhail and Warren, 2006).
#pragma once

#include "geometry/match.h"
#include "maps/map.h"
#include "maps/summation/sums.h"

namespace rubbersheet {

/// Each point is moved by its own rigid, similarity or affine map: the one that best fits the
/// pairs, when they are weighted by the inverse square of their distance from the point. Every pair
/// is met, whatever the weights and the units.
class MlsMap final : public Map {
 public:
  /// `pairs` is not empty, their weights are finite, and `model` is one of the three mls models.
  MlsMap(std::span<const Match> pairs, Model model);

  Point at(Point p) const override;
  Jet jet_at(Point p) const override;
  std::vector<Point> singular_points() const override;
  double work_at(Point p) const override;
  MapPtr approximation(const MapPtr& self, double tolerance) const override;

  /// For each pair, its residual under the map of the other pairs. kUnknown if those are too few.
  std::vector<double> leave_one_out() const;

 private:
  Model model_;
  /// The channels hold `to` and the weight.
  std::vector<Centre> pairs_;
  CentreColumns columns_;
};

}  // namespace rubbersheet
