// The grey picture on which both matchers work, and its simplest filters.
#pragma once

#include <Eigen/Core>

#include "base/execution.h"
#include "rubbersheet/render.h"

namespace rubbersheet {

/// A grey picture, indexed (x, y), so that a column of the array is a row of pixels. NaN marks a
/// pixel that is absent. The elements are called cells, because one may stand for several pixels.
using GreyPlane = Eigen::ArrayXXf;

/// Reads `rect` as a plane in which each cell is the mean of `bin` by `bin` pixels. A cell is
/// absent if any of its pixels is not opaque or not finite.
GreyPlane read_plane(const PixelSource& picture, const Rect& rect, int bin,
                     const Execution& execution);

/// The mean of each 2 by 2 cells.
GreyPlane halved(const GreyPlane& plane);

/// Bilinear interpolation, with the first cell's centre at (0, 0). Returns NaN outside the plane.
inline float bilinear(const GreyPlane& plane, float x, float y) {
  const auto right = static_cast<float>(plane.rows() - 1);
  const auto bottom = static_cast<float>(plane.cols() - 1);
  if (!(x >= 0 && y >= 0 && x < right && y < bottom)) {
    if (!(x >= -0.5F && y >= -0.5F && x <= right + 0.5F && y <= bottom + 0.5F)) return NAN;
    return plane(std::lround(std::clamp(x, 0.0F, right)), std::lround(std::clamp(y, 0.0F, bottom)));
  }
  const auto column = static_cast<Eigen::Index>(x);
  const auto row = static_cast<Eigen::Index>(y);
  const float u = x - static_cast<float>(column);
  const float* upper = &plane(column, row);
  const float* lower = upper + plane.rows();
  const float above = upper[0] + u * (upper[1] - upper[0]);
  const float below = lower[0] + u * (lower[1] - lower[0]);
  return above + (y - static_cast<float>(row)) * (below - above);
}

/// The second scale of the starlet (isotropic undecimated wavelet) transform, which keeps features
/// with a standard deviation of about one to two cells. It removes the sky's glow and most of the
/// noise, and keeps the stars.
GreyPlane band_passed(const GreyPlane& plane, int threads);

}  // namespace rubbersheet
