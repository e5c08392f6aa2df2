#pragma once

#include <span>

#include "rubbersheet/geometry.h"

namespace rubbersheet {

/// How points lie about their centroid.
struct Spread {
  Point centroid;
  Point across;      ///< Unit vector along which the points vary least.
  double major = 0;  ///< RMS distance from the centroid along the main axis.
  double minor = 0;  ///< The same across it.

  double radius() const { return std::hypot(major, minor); }
};

Spread spread_of(std::span<const Point> points);

/// sum += a bᵀ
inline void add_outer_product(Matrix2& sum, Point a, Point b) {
  sum = {sum.xx + a.x * b.x, sum.xy + a.x * b.y, sum.yx + a.y * b.x, sum.yy + a.y * b.y};
}

}  // namespace rubbersheet
