#include "geometry/neighbours.h"

#include <algorithm>
#include <bit>
#include <nanoflann.hpp>
#include <numeric>
#include <tuple>
#include <utility>

namespace rubbersheet {
namespace {

// The names of these members are nanoflann's.
struct Cloud {
  std::vector<Point> points;

  std::size_t kdtree_get_point_count() const { return points.size(); }
  double kdtree_get_pt(std::size_t i, std::size_t axis) const {
    return axis == 0 ? points[i].x : points[i].y;
  }
  template <class Bounds>
  bool kdtree_get_bbox(Bounds& /*unused*/) const {
    return false;
  }
};

struct Collector {
  using DistanceType = double;

  double squared_radius;
  std::vector<std::uint32_t>* found;

  static bool full() { return true; }
  static void sort() {}
  double worstDist() const { return squared_radius; }
  bool addPoint(double squared_distance, std::uint32_t index) const {
    if (squared_distance < squared_radius) found->push_back(index);
    return true;
  }
};

using CloudIndex = nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, Cloud>,
                                                       Cloud, 2, std::uint32_t>;

}  // namespace

// A k-d tree cannot split points that coincide, and would visit them all in every search. So it
// holds each place once, and the points at one place are chained together.
struct Neighbours::Tree {
  static constexpr std::uint32_t kEnd = UINT32_MAX;

  explicit Tree(std::span<const Point> points) : cloud{distinct(points)}, index(2, cloud) {}

  std::vector<Point> distinct(std::span<const Point> points) {
    std::vector<std::uint32_t> order(points.size());
    std::iota(order.begin(), order.end(), 0);
    // By their bits, which NaN does not upset.
    std::ranges::sort(order, {}, [&](std::uint32_t i) {
      return std::tuple(std::bit_cast<std::uint64_t>(points[i].x),
                        std::bit_cast<std::uint64_t>(points[i].y), i);
    });
    next.assign(points.size(), kEnd);
    std::vector<bool> repeats(points.size());
    for (std::size_t k = 1; k < order.size(); ++k) {
      if (points[order[k]] != points[order[k - 1]]) continue;
      next[order[k - 1]] = order[k];
      repeats[order[k]] = true;
    }
    std::vector<Point> places;
    for (std::uint32_t i = 0; i < points.size(); ++i) {
      if (repeats[i]) continue;
      first.push_back(i);
      places.push_back(points[i]);
    }
    return places;
  }

  /// Replaces indices of places with those of the first `most` points at them.
  void expand(std::vector<std::uint32_t>& found, std::size_t most) const {
    if (first.size() == next.size()) return;
    for (const std::uint32_t place : std::exchange(found, {})) {
      for (std::uint32_t i = first[place]; i != kEnd && found.size() < most; i = next[i])
        found.push_back(i);
    }
  }

  /// The first point at each place, and for each point the next at the same place.
  std::vector<std::uint32_t> first;
  std::vector<std::uint32_t> next;
  Cloud cloud;
  CloudIndex index;
};

Neighbours::Neighbours(std::span<const Point> points) : tree_(std::make_unique<Tree>(points)) {}

Neighbours::~Neighbours() = default;

void Neighbours::within(Point place, double radius, std::vector<std::uint32_t>& found) const {
  found.clear();
  const std::array<double, 2> query{place.x, place.y};
  Collector collector{radius * radius, &found};
  tree_->index.findNeighbors(collector, query.data(), {});
  tree_->expand(found, SIZE_MAX);
  std::sort(found.begin(), found.end());
}

std::uint32_t Neighbours::closest(Point place) const {
  const std::array<double, 2> query{place.x, place.y};
  std::uint32_t found = 0;
  double squared_distance = 0;
  tree_->index.knnSearch(query.data(), 1, &found, &squared_distance);
  return tree_->first[found];
}

std::vector<std::uint32_t> Neighbours::nearest(Point place, std::size_t count) const {
  const std::array<double, 2> query{place.x, place.y};
  std::vector<std::uint32_t> found(count);
  std::vector<double> distances(count);
  found.resize(tree_->index.knnSearch(query.data(), count, found.data(), distances.data()));
  tree_->expand(found, count);
  return found;
}

}  // namespace rubbersheet
