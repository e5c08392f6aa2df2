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
  /// True if the points stray from a line by less than anyone can place them.
  bool is_line() const { return minor <= 1e-7 * major || (minor < 0.5 && minor < 0.01 * major); }
};

Spread spread_of(std::span<const Point> points);

/// sum += a bᵀ
inline void add_outer_product(Matrix2& sum, Point a, Point b) {
  sum = {sum.xx + a.x * b.x, sum.xy + a.x * b.y, sum.yx + a.y * b.x, sum.yy + a.y * b.y};
}

}  // namespace rubbersheet
