#include "fit/folds/probes.h"

#include <array>
#include <numbers>

namespace rubbersheet {
namespace {

// In pixels, how near to a cusp a fold can be seen.
constexpr double kClosestProbe = 0.25;
// Each ring is a third as wide as the last, so five reach from the spacing to a 243rd of it.
constexpr int kRings = 5;
constexpr double kRingRatio = 3;

}  // namespace

Point direction_at(double turns) {
  return {std::cos(2 * std::numbers::pi * turns), std::sin(2 * std::numbers::pi * turns)};
}

std::vector<Probe> grid_probes(const Box& region) {
  std::vector<Probe> probes;
  for (int j = 0; j <= kGridCells; ++j) {
    for (int i = 0; i <= kGridCells; ++i) {
      probes.push_back({region.at(1.0 * i / kGridCells, 1.0 * j / kGridCells),
                        length(region.size()) / kGridCells});
    }
  }
  return probes;
}

RoughPoints::RoughPoints(std::vector<Point> points, double shape, double pixel, const Box& region)
    : points_(std::move(points)),
      index_(points_),
      shape_(shape),
      closest_(kClosestProbe * pixel),
      lone_spacing_(length(region.size()) / 8) {}

double RoughPoints::spacing_near(Point place) const {
  return size() > 1 ? distance(place, points_[index_.nearest(place, 2)[1]]) : lone_spacing_;
}

// One of six probes is within 30° of a bump's steepest side, and sees 87% of its slope.
void RoughPoints::add_ring(std::size_t point, double radius, int turn,
                           std::vector<Probe>& probes) const {
  constexpr int kAround = 6;
  static const auto ways = [] {
    std::array<Point, std::size_t{2} * kAround> all;
    for (int i = 0; i < 2 * kAround; ++i) all[i] = direction_at(0.5 * i / kAround);
    return all;
  }();
  radius = std::max(radius, 1.01 * closest_);
  for (int i = 0; i < kAround; ++i)
    probes.push_back({points_[point] + radius * ways[2 * i + turn % 2], radius / 2});
}

void RoughPoints::add_outer_probes(std::size_t point, std::vector<Probe>& probes) const {
  const Point p = points_[point];
  const std::vector<std::uint32_t> near = index_.nearest(p, 3);
  for (std::size_t i = 1; i < near.size(); ++i) {
    const double apart = distance(p, points_[near[i]]);
    if (apart > 2 * closest_) probes.push_back({0.5 * (p + points_[near[i]]), apart / 4});
  }
  const double spacing = near.size() > 1 ? distance(p, points_[near[1]]) : lone_spacing_;
  add_ring(point, spacing / kRingRatio, 0, probes);
  // A narrow kernel is steepest at a quarter to two thirds of its shape, wherever the neighbours
  // are.
  if (shape_ > 0 && shape_ < spacing) add_ring(point, 0.3 * shape_, 1, probes);
}

void RoughPoints::add_inner_probes(std::size_t point, std::vector<Probe>& probes) const {
  double radius = spacing_near(points_[point]) / kRingRatio;
  if (shape_ > 0 && shape_ < kRingRatio * radius) add_ring(point, 0.7 * shape_, 0, probes);
  for (int ring = 1; ring < kRings && radius > closest_; ++ring) {
    radius /= kRingRatio;
    add_ring(point, radius, ring, probes);
  }
}

bool RoughPoints::is_on_a_cusp(Point place) const {
  return !points_.empty() && distance(place, points_[index_.nearest(place, 1)[0]]) < closest_;
}

}  // namespace rubbersheet
