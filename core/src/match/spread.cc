#include "match/spread.h"

#include <map>

#include "base/quantile.h"
#include "geometry/delaunay.h"
#include "geometry/neighbours.h"

namespace rubbersheet {

std::vector<std::size_t> best_all_over(std::span<const Point> places, std::size_t count) {
  const Box box = Box::around(places);
  const double cell =
      std::max(1.0, std::sqrt(box.size().x * box.size().y / static_cast<double>(count)));
  std::map<std::pair<double, double>, std::size_t> taken;
  std::vector<std::pair<std::size_t, std::size_t>> turns;
  for (std::size_t i = 0; i < places.size(); ++i) {
    const Point p = (1 / cell) * (places[i] - box.low);
    turns.emplace_back(taken[{std::floor(p.x), std::floor(p.y)}]++, i);
  }
  std::ranges::sort(turns);
  std::vector<std::size_t> chosen;
  for (const auto& [turn, i] : std::span(turns).first(std::min(count, turns.size())))
    chosen.push_back(i);
  std::ranges::sort(chosen);
  return chosen;
}

double coverage_of(std::span<const Point> places, std::span<const Point> overlap) {
  // Points that are strewn at random leave one place in a hundred farther than this from them, in
  // roots of their triangles' median area.
  constexpr double kSpacings = 2;
  // Of the overlap's diagonal: a smooth warp holds this far, however dense the points are.
  constexpr double kLeastReach = 0.04;
  std::vector<double> areas;
  for (const Triangle& t : delaunay(places))
    areas.push_back(cross(places[t[1]] - places[t[0]], places[t[2]] - places[t[0]]) / 2);
  if (areas.empty() || overlap.empty()) return 0;
  const double reach = std::max(kSpacings * std::sqrt(quantile(areas, 0.5)),
                                kLeastReach * length(Box::around(overlap).size()));
  const Neighbours index(places);
  const auto covered = std::ranges::count_if(
      overlap, [&](Point p) { return distance(p, places[index.closest(p)]) <= reach; });
  return static_cast<double>(covered) / static_cast<double>(overlap.size());
}

}  // namespace rubbersheet
