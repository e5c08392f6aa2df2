#include "rubbersheet/points.h"

namespace rubbersheet {
namespace {

class Polyline {
 public:
  Polyline(std::span<const Point> points, bool closed)
      : points_(points.begin(), points.end()), along_{0} {
    if (closed) points_.push_back(points_.front());
    for (std::size_t i = 1; i < points_.size(); ++i)
      along_.push_back(along_.back() + distance(points_[i - 1], points_[i]));
  }

  double total() const { return along_.back(); }

  Point at(double fraction) const {
    const double wanted = fraction * total();
    const std::size_t i = std::ranges::upper_bound(along_, wanted) - along_.begin();
    if (i == points_.size()) return points_.back();
    return points_[i - 1] +
           (wanted - along_[i - 1]) / (along_[i] - along_[i - 1]) * (points_[i] - points_[i - 1]);
  }

 private:
  std::vector<Point> points_;
  std::vector<double> along_;
};

}  // namespace

std::vector<Pair> pairs_along(std::span<const Point> source, std::span<const Point> target,
                              bool closed) {
  const Polyline from(source, closed);
  const Polyline to(target, closed);
  if (!(from.total() > 0 && to.total() > 0)) return {{from.at(0.5), to.at(0.5)}};
  // Close enough that a spline follows the curve between them, and few enough to edit.
  constexpr double kSpacing = 16;
  const int gaps =
      static_cast<int>(std::clamp(std::max(from.total(), to.total()) / kSpacing, 4.0, 64.0));
  std::vector<Pair> pairs;
  for (int i = 0; i < gaps + (closed ? 0 : 1); ++i)
    pairs.push_back({from.at(1.0 * i / gaps), to.at(1.0 * i / gaps)});
  return pairs;
}

}  // namespace rubbersheet
