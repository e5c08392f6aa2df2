#pragma once

#include "fit/record.h"

namespace rubbersheet {

/// The bounding box of the warped input.
struct WarpedBounds {
  /// It holds every place in the output that shows some of the input. Empty if there is none.
  Box box;
  /// True if those places have no bounds, or absurd ones, and `box` holds only a part.
  bool clipped = false;
};

WarpedBounds warped_bounds(const Warp& warp, const Rect& input, int threads);

}  // namespace rubbersheet
