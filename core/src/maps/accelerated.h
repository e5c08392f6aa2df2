#pragma once

#include "maps/map.h"

namespace rubbersheet {

/// A map within about `tolerance` of `map`, or of its rounding if that is more, at a cost for each
/// point that hardly grows with the number of centres. Its Jacobian is good to about a thousandth,
/// and cusps are exact. It is `map` itself if that is as quick, or if `tolerance` is 0.
///
/// It builds its tables as points are asked for, so keep it for many. It is safe from several
/// threads, and no value depends on the order of the calls.
inline MapPtr accelerated(const MapPtr& map, double tolerance) {
  const MapPtr quick = tolerance > 0 ? map->approximation(map, tolerance) : nullptr;
  return quick ? quick : map;
}

/// A base for what Map::approximation() returns. It leaves all but evaluation to the exact map.
class Approximation : public Map {
 public:
  explicit Approximation(MapPtr exact) : exact_(std::move(exact)) {}

  std::vector<Point> singular_points() const override { return exact_->singular_points(); }
  Motion motion_in(const Box& box) const override { return exact_->motion_in(box); }
  bool is_ambiguous(Point p) const override { return exact_->is_ambiguous(p); }
  MapPtr own_inverse() const override { return exact_->own_inverse(); }

 protected:
  const Map& exact() const { return *exact_; }

 private:
  MapPtr exact_;
};

}  // namespace rubbersheet
