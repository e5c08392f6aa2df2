#include "fit/folds/search.h"

#include <numeric>
#include <utility>

#include "base/parallel.h"
#include "fit/constraints/scale.h"
#include "fit/folds/probes.h"
#include "maps/map.h"
#include "maps/types/piecewise_affine.h"
#include "maps/types/radial_sum.h"

namespace rubbersheet {
namespace {

bool has_compact_kernel(const Map& map) {
  const auto* sum = dynamic_cast<const RadialSum*>(&map);
  return sum != nullptr && sum->basis().is_compact();
}

// Enough halvings to find a hollow's bottom to a thousandth of the probes' spacing.
constexpr int kCompassRounds = 16;

// Measures areas, and stops as soon as one is low enough to settle the question.
class FoldSearch {
 public:
  FoldSearch(const Fit& fit, std::span<const Match> matches, const Box& region, const Box& range,
             double orientation, const Execution& execution)
      : exact_(*fit.map),
        map_(fit.map),
        rough_(fit.map->singular_points(), fit.shape, pixel_size(matches, &Match::from), region),
        region_(region),
        range_(range),
        orientation_(orientation),
        // A quick map's Jacobian is good to a thousandth at any tolerance; fine ones are slow.
        tolerance_(0.01 * pixel_size(matches, &Match::to)),
        compact_(has_compact_kernel(*fit.map)),
        execution_(execution) {}

  void stop_at(double area) { enough_ = area; }
  /// The place that stopped the search.
  std::optional<Point> found() const { return found_; }

  /// Infinite where the place does not count.
  double area_at(const Map& map, Point p) const {
    const Jet local = map.jet_at(p);
    const double area = orientation_ * determinant(local.jacobian);
    return range_.contains(local.value) && std::isfinite(area) ? area : kInfinity;
  }

  void close_in_on_suspects(std::span<const Point> suspects) {
    std::vector<Probe> starts;
    for (const Point p : suspects) starts.push_back({p, rough_.spacing_near(p) / 2});
    close_in_on(starts);
  }

  void close_in_on(std::span<const Probe> starts) {
    std::vector<Stretch> bottoms(starts.size());
    parallel_runs(starts.size(), 8, execution_.threads,
                  [&](std::size_t begin, std::size_t end, int) {
                    for (std::size_t i = begin; i < end; ++i) bottoms[i] = close_in(starts[i]);
                  });
    record(starts, bottoms, 4 * kCompassRounds);
  }

  StretchSurvey survey() {
    stretches_.clear();
    steps_.clear();
    map_ = accelerated(map_, tolerance_);
    // The faster map builds its tables as it goes.
    steps_per_point_ = map_.get() == &exact_ ? 1 : compact_ ? 4 : 50;
    const std::vector<Probe> grid = grid_probes(region_);
    measure(grid);
    if (const auto* flat = dynamic_cast<const PiecewiseAffine*>(map_.get())) {
      measure_pieces(*flat);
    } else {
      measure_around_rough_points();
    }
    const auto end_of_grid = stretches_.begin() + std::ssize(grid);
    StretchSurvey survey{{stretches_.begin(), end_of_grid}, {end_of_grid, stretches_.end()}};
    for (auto* part : {&survey.grid, &survey.probes})
      std::erase_if(*part, [](const Stretch& stretch) { return stretch.area == kInfinity; });
    return survey;
  }

 private:
  void record(std::span<const Probe> probes, std::span<const Stretch> stretches, double each) {
    if (probes.empty()) return;
    const double work = map_->work_at(probes[probes.size() / 2].place);
    execution_.spend(each * static_cast<double>(probes.size()) * map_seconds(work));
    for (std::size_t i = 0; i < probes.size(); ++i) {
      stretches_.push_back(stretches[i]);
      steps_.push_back(probes[i].step);
      const auto& [place, area] = stretches[i];
      if (!found_ && area <= enough_ && area_at(exact_, place) <= enough_) found_ = place;
    }
  }

  void measure(std::span<const Probe> probes) {
    if (found_) return;
    std::vector<Stretch> stretches(probes.size());
    parallel_runs(probes.size(), 1024, execution_.threads,
                  [&](std::size_t begin, std::size_t end, int worker) {
                    if (worker == 0) execution_.checkpoint(done_);
                    for (std::size_t i = begin; i < end; ++i) {
                      const Point p = probes[i].place;
                      stretches[i] = {p, region_.contains(p) ? area_at(*map_, p) : kInfinity};
                    }
                  });
    record(probes, stretches, 1);
  }

  void measure_pieces(const PiecewiseAffine& map) {
    for (const Piece& piece : map.pieces()) {
      if (!region_.contains(piece.inside) || !range_.contains(piece.map * piece.inside)) continue;
      stretches_.push_back({piece.inside, orientation_ * determinant(piece.map.linear)});
      if (!found_ && stretches_.back().area <= enough_) found_ = piece.inside;
    }
  }

  void measure_around_rough_points() {
    std::vector<Probe> inner;
    for (const std::size_t point : measure_outer_probes()) rough_.add_inner_probes(point, inner);
    measure(inner);
    if (!found_) close_in_on(hollows());
  }

  // Returns the points that deserve a closer look: those around which the area varies most.
  std::vector<std::size_t> measure_outer_probes() {
    constexpr std::size_t kMostLookedInto = 2000;
    constexpr std::size_t kWave = 1024;
    std::vector<double> swings;
    for (std::size_t first = 0; first < rough_.size(); first += kWave) {
      std::vector<Probe> probes;
      std::vector<std::size_t> ends;
      for (std::size_t point = first; point < std::min(rough_.size(), first + kWave); ++point) {
        rough_.add_outer_probes(point, probes);
        ends.push_back(stretches_.size() + probes.size());
      }
      execution_.spend(step_seconds(steps_per_point_ * static_cast<double>(ends.size())));
      done_ = static_cast<double>(first) / static_cast<double>(rough_.size());
      std::size_t i = stretches_.size();
      measure(probes);
      if (found_) return {};
      for (const std::size_t end : ends) swings.push_back(swing_of(std::exchange(i, end), end));
    }
    std::vector<std::size_t> order(rough_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t point) { return -swings[point]; });
    order.resize(std::min(order.size(), kMostLookedInto));
    return order;
  }

  // From 0 where the areas are all alike, through 1 where the least is 0.
  double swing_of(std::size_t begin, std::size_t end) const {
    double least = kInfinity;
    double most = 0;
    for (std::size_t i = begin; i < end; ++i) {
      if (stretches_[i].area == kInfinity) continue;
      least = std::min(least, stretches_[i].area);
      most = std::max(most, stretches_[i].area);
    }
    return most > 0 ? 1 - least / most : 0;
  }

  // The lowest probes that are not beside each other. Among many points, many hollows are nearly
  // as low as the lowest, and their probes cannot tell which that is.
  std::vector<Probe> hollows() const {
    const std::size_t wanted = std::clamp<std::size_t>(rough_.size() / 16, 16, 256);
    std::vector<std::pair<double, std::size_t>> order;
    for (std::size_t i = 0; i < stretches_.size(); ++i) order.emplace_back(stretches_[i].area, i);
    const auto looked_at = std::min<std::ptrdiff_t>(std::ssize(order), 200 * wanted);
    std::ranges::nth_element(order, order.begin() + looked_at);
    order.resize(looked_at);
    std::ranges::sort(order);
    std::vector<Probe> hollows;
    for (const auto& lowest : order) {
      const std::size_t i = lowest.second;
      if (hollows.size() == wanted || stretches_[i].area == kInfinity) break;
      const auto is_near = [&](const Probe& hollow) {
        return distance(hollow.place, stretches_[i].place) < 3 * steps_[i];
      };
      if (std::ranges::none_of(hollows, is_near))
        hollows.push_back({stretches_[i].place, steps_[i]});
    }
    return hollows;
  }

  // A compass search downhill.
  Stretch close_in(const Probe& start) const {
    const auto area = [&](Point p) {
      return region_.contains(p) && !rough_.is_on_a_cusp(p) ? area_at(*map_, p) : kInfinity;
    };
    Stretch best{start.place, area(start.place)};
    double step = start.step / 2;
    for (int round = 0; round < kCompassRounds; ++round) {
      const Point middle = best.place;
      for (const Point way : {Point{1, 0}, Point{-1, 0}, Point{0, 1}, Point{0, -1}}) {
        const Stretch there{middle + step * way, area(middle + step * way)};
        if (there.area < best.area) best = there;
      }
      if (best.place == middle) step /= 2;
    }
    if (best.area < kInfinity) best.area = area_at(exact_, best.place);
    return best;
  }

  /// It confirms what stops the search, and measures the hollows' bottoms. `map_` may be faster.
  const Map& exact_;
  MapPtr map_;
  RoughPoints rough_;
  Box region_;
  Box range_;
  double orientation_;
  double tolerance_;
  bool compact_;
  const Execution& execution_;
  double enough_ = -kInfinity;
  double done_ = 0;
  double steps_per_point_ = 1;
  std::optional<Point> found_;
  /// All that was measured, the grid first, and the step of each one's probe.
  std::vector<Stretch> stretches_;
  std::vector<double> steps_;
};

}  // namespace

StretchSurvey survey_stretch(const Fit& fit, std::span<const Match> matches, const Box& region,
                             const Box& range, double orientation, const Execution& execution) {
  return FoldSearch(fit, matches, region, range, orientation, execution).survey();
}

Box surroundings_of(const Fit& fit, std::span<const Match> matches) {
  if (fit.domain) return *fit.domain;
  const Box box = Box::around(side_of(matches, &Match::from));
  double size = length(box.size());
  if (size == 0) size = 4 * distance(matches[0].from, matches[0].to) + 1;
  return box.grown(std::max(size / 2, fit.shape));
}

std::optional<Point> find_area_below(double least, const Fit& fit, std::span<const Match> matches,
                                     double orientation, std::span<const Point> suspects,
                                     const Execution& execution) {
  const Box region = surroundings_of(fit, matches);
  const double reach = length(region.size()) / 2;
  execution.spend(step_seconds(static_cast<double>(matches.size())));
  FoldSearch search(fit, matches, region, kWholePlane, orientation, execution);
  search.stop_at(least);
  search.close_in_on_suspects(suspects);
  if (search.found()) return search.found();
  // Far from the matches a map changes slowly, so sparse rings serve out to forty times their size.
  constexpr int kAround = 48;
  for (int ring = 0; ring < 12 && !fit.domain; ++ring) {
    for (int i = 0; i < kAround; ++i) {
      const Point p =
          region.centre() + reach * std::pow(1.4, ring) * direction_at(1.0 * i / kAround);
      if (search.area_at(*fit.map, p) <= least) return p;
    }
  }
  search.survey();
  return search.found();
}

std::vector<Point> distinct_folds(std::vector<Stretch> stretches, double apart, std::size_t most) {
  std::erase_if(stretches, [](const Stretch& stretch) { return stretch.area > 0; });
  std::ranges::stable_sort(stretches, {}, &Stretch::area);
  std::vector<Point> places;
  for (const Stretch& stretch : stretches) {
    const auto is_near = [&](Point p) { return distance(p, stretch.place) < apart; };
    if (places.size() < most && std::ranges::none_of(places, is_near))
      places.push_back(stretch.place);
  }
  return places;
}

}  // namespace rubbersheet
