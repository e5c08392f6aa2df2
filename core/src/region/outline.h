// The outline of a region: point-in-polygon tests by the even-odd rule, and distances to the
// nearest edge.
#pragma once

#include <memory>

#include "maps/map.h"
#include "rubbersheet/region.h"

namespace rubbersheet {

class BoxTree;

struct OutlineEdge {
  Point start;
  Point end;

  Point nearest(Point p) const {
    const Point direction = end - start;
    return start +
           std::clamp(dot(p - start, direction) / dot(direction, direction), 0.0, 1.0) * direction;
  }
};

/// A region's polygons, indexed. Immutable.
class Outline {
 public:
  /// Fails if so many edges lie across each other that queries would be slow.
  explicit Outline(std::span<const Ring> rings);
  ~Outline();

  const Box& bounds() const { return bounds_; }
  std::span<const OutlineEdge> edges() const { return edges_; }
  double area() const { return area_; }
  double perimeter() const { return perimeter_; }
  /// Twice the area over the perimeter: a disc's radius, or a strip's width.
  double thickness() const { return perimeter_ > 0 ? 2 * area_ / perimeter_ : 0; }
  /// Of a typical query, in the units of Map::work_at().
  double work() const { return work_; }

  bool contains(Point p) const;
  /// contains() at points along a row, `step` apart, for the cost of one.
  void mark_row(Point first, double step, std::span<char> inside) const;
  /// From `p` to the nearest edge, but at most `reach`.
  Dual distance_from(Point p, double reach) const;
  /// Replaces `found` with the edges within `reach` of `p`.
  void edges_near(Point p, double reach, std::vector<OutlineEdge>& found) const;

 private:
  /// Calls `use(x)` where an edge crosses the ray from `p` to the right.
  template <class Use>
  std::size_t for_each_crossing(Point p, const Use& use) const;
  std::size_t find_nearest(Point p, Dual& nearest) const;
  void measure();

  std::vector<OutlineEdge> edges_;
  std::unique_ptr<BoxTree> tree_;
  Box bounds_;
  double area_ = 0;
  double perimeter_ = 0;
  double work_ = 0;
};

}  // namespace rubbersheet
