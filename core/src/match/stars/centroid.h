// Measuring one star through a Gaussian window. Places count from the plane's corner.
#pragma once

#include <optional>

#include "match/plane.h"

namespace rubbersheet {

struct Spot {
  Point place;
  /// The covariance of the window, and if that was adapted, of the light.
  Matrix2 shape;
  /// Its top is flat, as a saturated star's or a trail's is.
  bool flat = false;
  /// How unevenly the sky lies around it, against its own height.
  double roughness = 0;
  /// The same for the highest line through it, as a bad column or a satellite makes.
  double ridge = 0;
};

/// The standard deviation along the longer axis.
double length_of(const Matrix2& shape);

/// The middle and the shape of the connected light around `peak` that is at least half as high. It
/// starts a window on a trail, which has no slope along it to follow. Empty if that light reaches
/// farther than `reach`.
std::optional<Spot> outline_at(const GreyPlane& plane, Point peak, int reach);

/// Moves the window to the centroid of what it sees. If it `adapts`, it also takes that light's
/// shape (Bernstein and Jarvis, 2002), within `largest` pixels. Empty if there is no such light,
/// or it is cut off.
std::optional<Spot> settle_on(const GreyPlane& plane, Spot spot, bool adapts, double largest);

}  // namespace rubbersheet
