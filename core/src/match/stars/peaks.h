#pragma once

#include "match/plane.h"
#include "match/stars/star.h"

namespace rubbersheet {

/// In deviations. Noise alone reaches it at about one pixel in a hundred thousand.
inline constexpr float kFaintest = 4.7F;

/// Local maxima of the band-passed plane, the strongest first. `pixel` is the size of the plane's
/// pixels, and is given as theirs. `quantum` is quantum_of() the plane at full size.
std::vector<Star> peaks_in(const GreyPlane& plane, double pixel, float quantum, int threads);

}  // namespace rubbersheet
