// Measuring a star's position by its centroid under a Gaussian window, optionally with adaptive
// moments (Bernstein and Jarvis, 2002), in which the window takes the star's own shape. Positions
// are measured from the plane's corner.
#pragma once

#include <optional>

#include "match/image/plane.h"

namespace rubbersheet {

struct Spot {
  Point position;
  /// The covariance of the window. If the window was adapted, this is the light's covariance too.
  Matrix2 shape;
  /// True if the top is flat, as that of a saturated star or a trail is.
  bool flat = false;
  /// The variation of the background around the spot, as a fraction of the spot's height.
  double roughness = 0;
  /// The height of the highest line through the spot, such as a bad column or a satellite's trail,
  /// as the same fraction.
  double ridge = 0;
};

/// The standard deviation along the major axis of a covariance.
double major_sigma(const Matrix2& shape);

/// The centroid and shape of the connected region around `peak` that is at least half as high. This
/// gives a first window for a trail, which has no gradient along it for the iteration to follow.
/// Empty if the region extends further than `reach`.
std::optional<Spot> half_maximum_spot(const GreyPlane& plane, Point peak, int reach);

/// Moves the window to the centroid of the light under it, until that converges. With `adapts`, the
/// window also takes the light's shape, up to a standard deviation of `largest` pixels. Empty if
/// there is no such light, or if the picture's edge cuts it off.
std::optional<Spot> windowed_centroid(const GreyPlane& plane, Spot spot, bool adapts,
                                      double largest);

}  // namespace rubbersheet
