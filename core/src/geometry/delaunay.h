// Delaunay triangulation. The kept libraries that could do this need a shared library that GIMP
// does not bring (Qhull), are not free enough to link (Triangle, CGAL's), or break ties by
// accident.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "rubbersheet/geometry.h"

namespace rubbersheet {

/// Indices of points, in the order that makes cross(b - a, c - a) positive.
using Triangle = std::array<std::uint32_t, 3>;

/// Empty if the points lie on one line. It works in whole numbers, on a grid 2⁻²⁹ of the points'
/// extent, so the result is the same on every machine and for any order of the points. Where four
/// share a circle, the diagonal starts at the leftmost, and of those at the topmost. Of points that
/// coincide, the first is used. Collinear runs along the hull get no slivers.
std::vector<Triangle> delaunay(std::span<const Point> points);

}  // namespace rubbersheet
