// A Gaussian pyramid (Burt and Adelson, 1983): a picture at every power of two of its size, so that
// it can be resampled at any scale without aliasing.
#pragma once

#include <functional>
#include <vector>

#include "geometry/box.h"
#include "match/image/plane.h"

namespace rubbersheet {

/// A grid of square cells laid over a picture.
struct SampleGrid {
  Point corner;
  /// The side of a cell, in the picture's pixels.
  double step;
  Eigen::Index width;
  Eigen::Index height;

  static SampleGrid over(const Box& box, double step);
  /// Converts from cells to the picture's pixels. The first cell's centre is (0.5, 0.5).
  Point at(Point cells) const { return corner + step * cells; }
};

using PlaneMap = std::function<Point(Point)>;

/// The geometric mean of a box's sides.
inline double mean_side(const Box& box) { return std::sqrt(box.size().x * box.size().y); }

class Pyramid {
 public:
  /// `plane` covers `bounds` with cells of `bin` pixels, and must outlive the pyramid. Its values
  /// may be on any scale.
  Pyramid(const GreyPlane& plane, const Box& bounds, double bin, int threads);

  const Box& bounds() const { return bounds_; }
  /// The side of the finest cells, in pixels.
  double finest() const { return bin_; }
  /// True if the picture has one value throughout, or is absent throughout.
  bool is_blank() const;

  /// Samples the picture where `map`, which must be smooth, takes each cell's centre. One level of
  /// the pyramid serves the whole grid. The values are scaled to run from about 0 to 1.
  GreyPlane sample(const SampleGrid& grid, const PlaneMap& map) const;
  GreyPlane sample(const SampleGrid& grid) const;
  /// False outside the picture, and where it is transparent.
  bool shows(Point p) const;

 private:
  const GreyPlane& base_;
  std::vector<GreyPlane> smaller_;
  Box bounds_;
  double bin_;
  /// The range of the picture's values, ignoring the darkest and the brightest 0.5%.
  double dark_;
  double bright_;
};

}  // namespace rubbersheet
