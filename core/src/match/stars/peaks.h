// Finding the pixels that may be stars, by a matched filter: the picture is band-passed, and its
// local maxima are compared with a local estimate of the noise. Hot pixels are removed first.
#pragma once

#include "match/image/plane.h"
#include "match/stars/catalogue.h"

namespace rubbersheet {

/// The smallest difference between neighbouring values. It is a lower bound for the noise, which
/// compression may have smoothed away.
float quantisation_step_of(const GreyPlane& plane);

/// Replaces hot pixels, cosmic rays and single absent pixels with the mean of their neighbours, and
/// returns their positions. They are told from stars by their sharpness: light that came through a
/// lens always spills into the neighbouring pixels.
std::vector<Point> remove_spikes(GreyPlane& plane, float quantisation_step, int threads);

/// The least signal-to-noise ratio of a peak. Noise alone reaches it at about one pixel in a
/// hundred thousand.
inline constexpr float kDetectionThreshold = 4.7F;

/// Returns the local maxima of the band-passed plane, the strongest first. `pixel` is the side of
/// the plane's cells, and becomes each peak's size. `quantisation_step` is that of the full-size
/// plane.
std::vector<Star> peaks_in(const GreyPlane& plane, double pixel, float quantisation_step,
                           int threads);

}  // namespace rubbersheet
