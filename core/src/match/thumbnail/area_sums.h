#pragma once

#include <vector>

#include "geometry/box.h"
#include "rubbersheet/render.h"

namespace rubbersheet {

/// A picture's brightness, summed over any box in constant time. Empty pixels count 0, and opaque
/// black ones kOpaqueBlack. A large picture is binned, and the sums are then close and not exact.
class AreaSums {
 public:
  static constexpr double kOpaqueBlack = 0.25;

  AreaSums(const PixelSource& source, int width, int height);

  const Rect& rect() const { return rect_; }
  /// The bounds of what is not transparent.
  const Box& content() const { return content_; }
  /// Over the part of `box` that is in the picture.
  double sum(const Box& box) const;

 private:
  /// Two neighbouring entries of the table along one axis, and the share of the second.
  struct Between {
    std::size_t first;
    double share;
  };
  Between locate(double position, int side) const;
  double sum_before(Between x, Between y) const;

  Rect rect_;
  Box content_;
  int bin_;
  std::size_t stride_;
  std::vector<double> table_;
};

}  // namespace rubbersheet
