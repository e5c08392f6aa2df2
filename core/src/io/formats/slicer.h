#pragma once

#include "io/reading.h"

namespace rubbersheet {

/// A flat picture in 3D Slicer has its columns along L and its rows along P. RAS reverses both.
inline constexpr Move kFromRas{{-1, 0, 0, -1}, kHalfPixel};

}  // namespace rubbersheet
