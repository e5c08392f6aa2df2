#include <array>

#include "geometry/box.h"
#include "geometry/neighbours.h"
#include "rubbersheet/warp.h"

namespace rubbersheet {
namespace {

class PinPlacer {
 public:
  PinPlacer(const Rect& input, std::span<const Pair> pairs)
      : points_(points_of(pairs)),
        neighbours_(points_),
        longest_side_(std::max(input.width, input.height)) {}

  // A user's point on the border wins over a pin, which could only fight it.
  void add(Point p, double clearance) {
    if (distance_to_pairs(p) < clearance) return;
    pins_.push_back({.source = p, .target = p, .weight = kExact});
  }

  // An edge bulges between pins in proportion to how near a pair pulls, so pins crowd there.
  void fill_edge(Point a, Point b) {
    // As shares of the longer side: at most 400 pins, and a bulge under a tenth of a pixel.
    constexpr double kWidestGap = 1.0 / 24;
    constexpr double kNarrowestGap = 1.0 / 100;
    const Point middle = 0.5 * (a + b);
    const double wanted = std::clamp(distance_to_pairs(middle) / 4, kNarrowestGap * longest_side_,
                                     kWidestGap * longest_side_);
    if (distance(a, b) <= wanted) return;
    fill_edge(a, middle);
    add(middle, distance(a, b) / 4);
    fill_edge(middle, b);
  }

  std::vector<Pair> pins() && { return std::move(pins_); }

 private:
  static std::vector<Point> points_of(std::span<const Pair> pairs) {
    std::vector<Point> points;
    for (const Pair& pair : pairs) {
      if (pair.in_use() && is_finite(pair.source) && is_finite(pair.target)) {
        points.insert(points.end(), {pair.source, pair.target});
      }
    }
    return points;
  }

  double distance_to_pairs(Point p) const {
    return points_.empty() ? kInfinity : distance(p, points_[neighbours_.nearest(p, 1)[0]]);
  }

  std::vector<Point> points_;
  Neighbours neighbours_;
  double longest_side_;
  std::vector<Pair> pins_;
};

}  // namespace

std::vector<Pair> border_pins(Pin pin, const Rect& input, std::span<const Pair> pairs) {
  if (pin == Pin::none || input.empty()) return {};
  const Box box = Box::of(input);
  const std::array corners{box.at(0, 0), box.at(1, 0), box.at(1, 1), box.at(0, 1)};
  PinPlacer placer(input, pairs);
  for (std::size_t i = 0; i < corners.size(); ++i) {
    placer.add(corners[i], 1);
    if (pin == Pin::edges) placer.fill_edge(corners[i], corners[(i + 1) % corners.size()]);
  }
  return std::move(placer).pins();
}

}  // namespace rubbersheet
