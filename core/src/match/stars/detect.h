#pragma once

#include "match/plane.h"
#include "match/stars/star.h"

namespace rubbersheet {

/// The strongest first, in pixels from the plane's corner. It works out their width by itself.
std::vector<Star> detect_stars(GreyPlane plane, const Execution& execution);

}  // namespace rubbersheet
