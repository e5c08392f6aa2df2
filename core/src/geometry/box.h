#pragma once

#include <span>

#include "base/numbers.h"
#include "rubbersheet/geometry.h"

namespace rubbersheet {

/// A rectangle with real corners. It starts empty and grows to hold what is added.
struct Box {
  Point low{kInfinity, kInfinity};
  Point high{-kInfinity, -kInfinity};

  static Box of(const Rect& r) {
    return {{1.0 * r.x, 1.0 * r.y}, {1.0 * r.right(), 1.0 * r.bottom()}};
  }
  static Box around(std::span<const Point> points) {
    Box box;
    for (const Point p : points) box.add(p);
    return box;
  }

  void add(Point p) {
    low = {std::min(low.x, p.x), std::min(low.y, p.y)};
    high = {std::max(high.x, p.x), std::max(high.y, p.y)};
  }
  void add(const Box& other) {
    if (other.empty()) return;
    add(other.low);
    add(other.high);
  }
  bool empty() const { return low.x > high.x; }
  Point size() const { return high - low; }
  Point centre() const { return at(0.5, 0.5); }
  /// The point at these fractions of the width and height.
  Point at(double u, double v) const { return low + Point{u * size().x, v * size().y}; }
  Box grown(double margin) const {
    return {low - Point{margin, margin}, high + Point{margin, margin}};
  }
  /// By this share of its width and height, on every side.
  Box grown_by_share(double share) const { return {at(-share, -share), at(1 + share, 1 + share)}; }
  Point nearest(Point p) const {
    return {std::clamp(p.x, low.x, high.x), std::clamp(p.y, low.y, high.y)};
  }
  bool contains(Point p) const {
    return p.x >= low.x && p.x <= high.x && p.y >= low.y && p.y <= high.y;
  }
  double distance_to(Point p) const { return distance(p, nearest(p)); }
  double farthest_from(Point p) const {
    return length({std::max(p.x - low.x, high.x - p.x), std::max(p.y - low.y, high.y - p.y)});
  }
};

inline constexpr Box kWholePlane{{-kInfinity, -kInfinity}, {kInfinity, kInfinity}};

}  // namespace rubbersheet
