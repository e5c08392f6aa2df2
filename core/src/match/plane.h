#pragma once

#include <Eigen/Core>

#include "rubbersheet/render.h"
#include "support/execution.h"

namespace rubbersheet {

/// A grey picture, indexed (x, y), so that a column of the array is a row of pixels. NaN is absent.
using GreyPlane = Eigen::ArrayXXf;

/// The mean of each `bin` by `bin` pixels of `rect`.
GreyPlane read_plane(const PixelSource& picture, const Rect& rect, int bin,
                     const Execution& execution);

GreyPlane halved(const GreyPlane& plane);

/// What lies between about one and two pixels in size: the second scale of the starlet transform.
/// It removes the sky, its glow and most of the noise, and keeps a star.
GreyPlane band_passed(const GreyPlane& plane, int threads);

}  // namespace rubbersheet
