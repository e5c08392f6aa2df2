#include "geometry/statistics.h"

#include "geometry/neighbours.h"

namespace rubbersheet {

PrincipalAxes principal_axes(std::span<const Point> points) {
  PrincipalAxes spread;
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

double morans_z(std::span<const Point> places, std::span<const Point> values,
                std::size_t neighbours) {
  const Neighbours index(places);
  double sum = 0;
  double squares = 0;
  for (std::size_t i = 0; i < places.size(); ++i) {
    for (const std::uint32_t j : index.nearest(places[i], neighbours + 1)) {
      const double product = j != i ? dot(values[i], values[j]) : 0;
      sum += product;
      squares += product * product;
    }
  }
  // Most products come twice, which doubles the variance.
  return squares > 0 ? sum / std::sqrt(2 * squares) : 0;
}

}  // namespace rubbersheet
