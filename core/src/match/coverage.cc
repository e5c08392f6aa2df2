#include "match/coverage.h"

#include <map>

#include "base/numbers.h"
#include "geometry/delaunay.h"
#include "geometry/neighbours.h"

namespace rubbersheet {

std::vector<std::size_t> select_evenly(std::span<const Point> positions, std::size_t count) {
  const Box box = Box::around(positions);
  const double cell =
      std::max(1.0, std::sqrt(box.size().x * box.size().y / static_cast<double>(count)));
  std::map<std::pair<double, double>, std::size_t> taken;
  std::vector<std::pair<std::size_t, std::size_t>> ranked;
  for (std::size_t i = 0; i < positions.size(); ++i) {
    const Point p = (1 / cell) * (positions[i] - box.low);
    ranked.emplace_back(taken[{std::floor(p.x), std::floor(p.y)}]++, i);
  }
  std::ranges::sort(ranked);
  std::vector<std::size_t> chosen;
  for (const auto& [rank, i] : std::span(ranked).first(std::min(count, ranked.size())))
    chosen.push_back(i);
  std::ranges::sort(chosen);
  return chosen;
}

double coverage_of(std::span<const Point> positions, std::span<const Point> overlap) {
  // The distance that a point covers, in units of the square root of the median Delaunay triangle's
  // area. Uniformly random points leave 1% of the plane uncovered at this distance.
  constexpr double kSpacings = 2;
  // However dense the points are, a smooth warp can be trusted for this fraction of the overlap's
  // diagonal beyond them.
  constexpr double kLeastReach = 0.04;
  std::vector<double> areas;
  for (const Triangle& t : delaunay(positions))
    areas.push_back(cross(positions[t[1]] - positions[t[0]], positions[t[2]] - positions[t[0]]) /
                    2);
  if (areas.empty() || overlap.empty()) return 0;
  const double reach = std::max(kSpacings * std::sqrt(quantile(areas, 0.5)),
                                kLeastReach * length(Box::around(overlap).size()));
  const Neighbours index(positions);
  const auto covered = std::ranges::count_if(
      overlap, [&](Point p) { return distance(p, positions[index.closest(p)]) <= reach; });
  return static_cast<double>(covered) / static_cast<double>(overlap.size());
}

}  // namespace rubbersheet
