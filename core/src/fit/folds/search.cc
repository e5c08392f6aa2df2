#include "fit/folds/search.h"

#include <numbers>

#include "support/neighbours.h"
#include "support/parallel.h"

namespace rubbersheet {
namespace {

// A cusp can fold a speck around itself. Nothing closer to it than this is visible.
constexpr double kClosestProbe = 0.25;

struct Probe {
  Point place;
  double step;  // About the distance to the probes around it.
};

Point direction_at(double turns) {
  return {std::cos(2 * std::numbers::pi * turns), std::sin(2 * std::numbers::pi * turns)};
}

std::vector<Probe> grid_probes(const Box& region) {
  constexpr int kCells = 64;
  std::vector<Probe> probes;
  for (int j = 0; j <= kCells; ++j) {
    for (int i = 0; i <= kCells; ++i) {
      probes.push_back(
          {region.at(1.0 * i / kCells, 1.0 * j / kCells), length(region.size()) / kCells});
    }
  }
  return probes;
}

// Folds form between and beside points, at the scale of their spacing or of their move.
std::vector<Probe> probes_among(const std::vector<Point>& rough, const Neighbours& index,
                                const Box& region) {
  const int rings = rough.size() > 2000 ? 1 : 5;
  constexpr int kAround = 6;
  std::vector<Probe> probes;
  for (const Point p : rough) {
    const std::vector<std::uint32_t> near = index.nearest(p, 3);
    for (std::size_t i = 1; i < near.size(); ++i) {
      probes.push_back({0.5 * (p + rough[near[i]]), distance(p, rough[near[i]]) / 4});
    }
    double radius = near.size() > 1 ? distance(p, rough[near[1]]) : length(region.size()) / 8;
    for (int ring = 0; ring < rings; ++ring) {
      radius = std::max(radius / 3, 1.01 * kClosestProbe);
      for (int i = 0; i < kAround; ++i) {
        probes.push_back({p + radius * direction_at((i + ring / 2.0) / kAround), radius / 2});
      }
    }
  }
  std::erase_if(probes, [&](const Probe& probe) { return !region.contains(probe.place); });
  return probes;
}

double area_at(const Map& map, Point p, double orientation) {
  const Local local = map.local(p);
  const double area = orientation * determinant(local.jacobian);
  return is_finite(local.value) && std::isfinite(area) ? area : kInfinity;
}

std::vector<Stretch> measure(const Map& map, std::span<const Probe> probes, double orientation,
                             const Execution& execution) {
  constexpr std::size_t kTogether = 2048;
  std::vector<Stretch> stretches(probes.size());
  const std::size_t groups = (probes.size() + kTogether - 1) / kTogether;
  parallel_for(groups, execution.threads, [&](std::size_t group, int worker) {
    if (worker == 0) execution.checkpoint(static_cast<double>(group) / static_cast<double>(groups));
    for (std::size_t i = group * kTogether; i < std::min(probes.size(), (group + 1) * kTogether);
         ++i) {
      stretches[i] = {probes[i].place, area_at(map, probes[i].place, orientation)};
    }
  });
  return stretches;
}

// A compass search downhill.
template <class Area>
Stretch close_in(Stretch best, double step, const Area& area) {
  for (int round = 0; round < 16; ++round) {
    const Point middle = best.place;
    for (const Point way : {Point{1, 0}, Point{-1, 0}, Point{0, 1}, Point{0, -1}}) {
      const Stretch there{middle + step * way, area(middle + step * way)};
      if (there.area < best.area) best = there;
    }
    if (best.place == middle) step /= 2;
  }
  return best;
}

}  // namespace

Stretch StretchSurvey::least() const {
  Stretch least{{}, kInfinity};
  for (const auto* part : {&grid, &probes}) {
    for (const Stretch& stretch : *part) {
      if (stretch.area < least.area) least = stretch;
    }
  }
  return least;
}

StretchSurvey survey_stretch(const Map& map, const Box& region, double orientation,
                             const Execution& execution) {
  const std::vector<Point> rough = map.rough_points();
  const Neighbours index(rough);
  std::vector<Probe> probes = grid_probes(region);
  const auto grid_size = static_cast<std::ptrdiff_t>(probes.size());
  std::ranges::copy(probes_among(rough, index, region), std::back_inserter(probes));
  const std::vector<Stretch> all = measure(map, probes, orientation, execution);
  StretchSurvey survey{{all.begin(), all.begin() + grid_size},
                       {all.begin() + grid_size, all.end()}};

  const auto area = [&](Point p) {
    const bool on_a_cusp =
        !rough.empty() && distance(p, rough[index.nearest(p, 1)[0]]) < kClosestProbe;
    return region.contains(p) && !on_a_cusp ? area_at(map, p, orientation) : kInfinity;
  };
  std::vector<std::size_t> order(all.size());
  for (std::size_t i = 0; i < order.size(); ++i) order[i] = i;
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return all[i].area; });
  constexpr std::size_t kHollows = 16;
  std::vector<Point> hollows;
  for (const std::size_t i : order) {
    if (hollows.size() == kHollows) break;
    const auto is_near = [&](Point p) { return distance(p, all[i].place) < 3 * probes[i].step; };
    if (std::ranges::any_of(hollows, is_near)) continue;
    hollows.push_back(all[i].place);
    survey.probes.push_back(close_in(all[i], probes[i].step / 2, area));
  }
  for (auto* part : {&survey.grid, &survey.probes}) {
    std::erase_if(*part, [](const Stretch& stretch) { return stretch.area == kInfinity; });
  }
  return survey;
}

double least_area_anywhere(const Map& map, std::span<const Match> matches, double orientation,
                           const Execution& execution) {
  const Box box = Box::around(side_of(matches, &Match::from));
  double size = length(box.size());
  if (size == 0) size = 4 * distance(matches[0].from, matches[0].to) + 1;
  double least = survey_stretch(map, box.grown(size / 2), orientation, execution).least().area;
  constexpr int kAround = 48;
  for (int ring = 0; ring < 12; ++ring) {
    for (int i = 0; i < kAround; ++i) {
      const Point p = box.centre() + size * std::pow(1.4, ring) * direction_at(1.0 * i / kAround);
      least = std::min(least, area_at(map, p, orientation));
    }
  }
  return least;
}

}  // namespace rubbersheet
