// A picture at every power of two of its size, to be sampled at any.
#pragma once

#include <functional>
#include <vector>

#include "geometry/box.h"
#include "match/plane.h"

namespace rubbersheet::pictures {

/// Square cells laid over a picture.
struct Grid {
  Point corner;
  /// The side of a cell, in the picture's pixels.
  double step;
  Eigen::Index width;
  Eigen::Index height;

  static Grid over(const Box& box, double step);
  /// `cells` counts from the corner, so that the first cell's centre is (0.5, 0.5).
  Point at(Point cells) const { return corner + step * cells; }
};

using PlaneMap = std::function<Point(Point)>;

/// The root of the area.
inline double side_of(const Box& box) { return std::sqrt(box.size().x * box.size().y); }

class Pyramid {
 public:
  /// `plane` covers `frame` with cells of `bin` pixels. Its values may be on any scale. It must
  /// outlive this.
  Pyramid(const GreyPlane& plane, const Box& frame, double bin, int threads);

  const Box& frame() const { return frame_; }
  /// The side of the finest cells, in pixels.
  double finest() const { return bin_; }
  /// True if it has one value throughout, or none.
  bool is_blank() const;

  /// The picture at the place where `map` takes each cell, from about 0 to 1. The map is smooth.
  GreyPlane sample(const Grid& grid, const PlaneMap& map) const;
  GreyPlane sample(const Grid& grid) const;
  /// False outside, and where the picture is transparent.
  bool shows(Point p) const;

 private:
  const GreyPlane& base_;
  std::vector<GreyPlane> smaller_;
  Box frame_;
  double bin_;
  /// The darkest and the brightest value, but for specks.
  double dark_;
  double bright_;
};

}  // namespace rubbersheet::pictures
