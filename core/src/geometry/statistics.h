// Statistics of points in the plane.
#pragma once

#include <span>

#include "geometry/affine.h"

namespace rubbersheet {

/// The principal components of some points.
struct PrincipalAxes {
  Point centroid;
  Point across;      ///< Unit vector along which the points vary least.
  double major = 0;  ///< RMS distance from the centroid along the main axis.
  double minor = 0;  ///< The same across it.

  double radius() const { return std::hypot(major, minor); }
};

PrincipalAxes principal_axes(std::span<const Point> points);

/// Moran's test of spatial autocorrelation, as a z-score: how alike each of `values` is to those at
/// the nearest `neighbours` places, in standard deviations of what independent values would give.
double morans_z(std::span<const Point> places, std::span<const Point> values,
                std::size_t neighbours);

}  // namespace rubbersheet
