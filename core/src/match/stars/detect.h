#pragma once

#include "match/plane.h"
#include "match/stars/star.h"

namespace rubbersheet {

/// In pixels from the plane's corner. It works out the stars' width by itself.
Sky detect_stars(GreyPlane plane, const Execution& execution);

}  // namespace rubbersheet
