#include "geometry/spread.h"

namespace rubbersheet {

Spread spread_of(std::span<const Point> points) {
  Spread spread;
  if (points.empty()) return spread;
  const double share = 1 / static_cast<double>(points.size());
  const Point first = points[0];
  Point offset;
  for (const Point p : points) offset = offset + share * (p - first);
  spread.centroid = first + offset;

  Matrix2 c{0, 0, 0, 0};
  for (const Point p : points) {
    const Point d = p - spread.centroid;
    add_outer_product(c, d, share * d);
  }
  const double angle = 0.5 * std::atan2(2 * c.xy, c.xx - c.yy);
  spread.across = {-std::sin(angle), std::cos(angle)};
  double variance_across = 0;
  for (const Point p : points) {
    variance_across += share * std::pow(dot(p - spread.centroid, spread.across), 2);
  }
  spread.minor = std::sqrt(variance_across);
  spread.major = std::sqrt(std::max(0.0, c.xx + c.yy - variance_across));
  return spread;
}

}  // namespace rubbersheet
