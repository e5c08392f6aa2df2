// Inverse distance weighting (Shepard, 1968).
#pragma once

#include "maps/map.h"
#include "maps/summation/sums.h"

namespace rubbersheet {

/// Each point moves by the mean of the pairs' moves, weighted by a power of their inverse distance.
class ShepardMap final : public Map {
 public:
  /// The channels of `pairs` hold the weighted move, and the weight. `unit` is about their radius.
  ShepardMap(std::vector<Centre> pairs, double falloff, double unit);

  Point at(Point p) const override;
  Jet jet_at(Point p) const override;
  std::vector<Point> singular_points() const override;
  double work_at(Point p) const override;
  MapPtr approximation(const MapPtr& self, double tolerance) const override;

  /// For each pair, its residual under the map of the other pairs.
  std::vector<double> leave_one_out() const;

  /// The sum over some of the pairs of their channels, each times (distance / unit)^-falloff.
  SumAtPoint sum(const CentreColumns& pairs, Point p, bool with_gradient) const;
  /// Adds the same at each point of a batch.
  void accumulate(const CentreColumns& pairs, const PointBatch& batch,
                  std::span<BatchValues> channels) const;

 private:
  std::vector<Centre> pairs_;
  CentreColumns columns_;
  double falloff_;
  double unit_;
};

}  // namespace rubbersheet
