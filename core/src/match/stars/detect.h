// Star detection. Peaks are found at several scales, the scale that suits the stars is chosen, and
// each peak's centroid is measured under a window shaped like the bright stars near it.
#pragma once

#include "match/image/plane.h"
#include "match/stars/catalogue.h"

namespace rubbersheet {

/// Finds the stars, with positions in cells from the plane's corner. It needs no estimate of their
/// width.
Sky detect_stars(GreyPlane plane, const Execution& execution);

}  // namespace rubbersheet
