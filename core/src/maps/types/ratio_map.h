// A projective map whose three homogeneous coordinates are radial sums. Without centres it is a
// homography.
#pragma once

#include "maps/types/radial_sum.h"

namespace rubbersheet {

/// A linear function of the plane. Its origin lies among the points.
struct Plane {
  Point origin;
  double at_origin = 1;
  Point slope;
};

/// p -> offset + numerator(p) / denominator(p), and nowhere unless the denominator is above 0.
/// The denominator is `plane` plus the numerator's third channel.
class RatioMap final : public Map {
 public:
  RatioMap(std::shared_ptr<const RadialSum> numerator, Plane plane, Point offset)
      : numerator_(std::move(numerator)), plane_(plane), offset_(offset) {}

  Point at(Point p) const override { return evaluate(p, numerator_->kernel_sum(p, false)).value; }
  Jet jet_at(Point p) const override { return evaluate(p, numerator_->kernel_sum(p, true)); }
  std::vector<Point> singular_points() const override { return numerator_->singular_points(); }
  double work_at(Point p) const override { return numerator_->work_at(p); }
  MapPtr approximation(const MapPtr& self, double tolerance) const override;
  MapPtr known_inverse() const override;

  double denominator(Point p) const { return denominator(p, numerator_->kernel_sum(p, false)); }

 private:
  class Fast;

  double denominator(Point p, const SumAtPoint& sum) const {
    return plane_.at_origin + dot(plane_.slope, p - plane_.origin) + sum.value[2];
  }
  Jet evaluate(Point p, const SumAtPoint& sum) const;

  std::shared_ptr<const RadialSum> numerator_;
  Plane plane_;
  Point offset_;
};

}  // namespace rubbersheet
