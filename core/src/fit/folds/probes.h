// Where to look for folds.
#pragma once

#include "geometry/box.h"
#include "geometry/neighbours.h"

namespace rubbersheet {

struct Probe {
  Point place;
  /// About the distance to the probes around it.
  double step;
};

Point direction_at(double turns);

/// Along each side. The grid is for folds larger than the spacing of the points.
inline constexpr int kGridCells = 64;
std::vector<Probe> grid_probes(const Box& region);

/// Folds form between and beside a map's rough points: at the scale of their spacing, of the
/// kernel's shape, or ever closer to a cusp.
class RoughPoints {
 public:
  /// `shape` is 0 where there is none. `pixel` is the size of one.
  RoughPoints(std::vector<Point> points, double shape, double pixel, const Box& region);

  std::size_t size() const { return points_.size(); }
  /// Adds the probes that every point gets.
  void add_outer_probes(std::size_t point, std::vector<Probe>& probes) const;
  /// Adds those closer in.
  void add_inner_probes(std::size_t point, std::vector<Probe>& probes) const;
  /// The distance to the second nearest point.
  double spacing_near(Point place) const;
  /// A cusp can fold a speck around itself, which no one can see.
  bool is_on_a_cusp(Point place) const;

 private:
  void add_ring(std::size_t point, double radius, int turn, std::vector<Probe>& probes) const;

  std::vector<Point> points_;
  Neighbours index_;
  double shape_;
  double closest_;
  double lone_spacing_;
};

}  // namespace rubbersheet
