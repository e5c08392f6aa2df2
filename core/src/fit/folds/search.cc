#include "fit/folds/search.h"

#include <array>
#include <numbers>
#include <numeric>
#include <utility>

#include "base/parallel.h"
#include "fit/constraints/samples.h"
#include "fit/constraints/scale.h"
#include "geometry/neighbours.h"
#include "maps/types/piecewise_affine.h"
#include "maps/types/radial_sum.h"

namespace rubbersheet {
namespace {

// In pixels. A fold closer to a cusp than this cannot be seen.
constexpr double kClosestProbe = 0.25;
// Each ring is a third as wide as the last, so five reach from the spacing to a 243rd of it.
constexpr int kRings = 5;
constexpr double kRingRatio = 3;

struct Probe {
  Point place;
  /// About the distance to the probes around it.
  double step;
};

// Where to sample around a map's singular points. Folds form between and beside those: at the scale
// of their spacing, at the scale of the kernel's shape, or ever closer to a cusp.
class SingularPointProbes {
 public:
  /// `shape` is 0 where there is none. `pixel` is the size of one.
  SingularPointProbes(std::vector<Point> points, double shape, double pixel, const Box& region);

  std::size_t size() const { return points_.size(); }
  /// Adds the probes that every point gets.
  void add_outer_probes(std::size_t point, std::vector<Probe>& probes) const;
  /// Adds rings of probes closer in, for a point that needs a closer look.
  void add_inner_probes(std::size_t point, std::vector<Probe>& probes) const;
  /// The distance to the second nearest point.
  double spacing_near(Point place) const;
  /// Such places are skipped, since a cusp can fold a speck around itself that no one can see.
  bool is_on_a_cusp(Point place) const;

 private:
  void add_ring(std::size_t point, double radius, int turn, std::vector<Probe>& probes) const;

  std::vector<Point> points_;
  Neighbours index_;
  double shape_;
  double closest_;
  double lone_spacing_;
};

SingularPointProbes::SingularPointProbes(std::vector<Point> points, double shape, double pixel,
                                         const Box& region)
    : points_(std::move(points)),
      index_(points_),
      shape_(shape),
      closest_(kClosestProbe * pixel),
      lone_spacing_(length(region.size()) / 8) {}

double SingularPointProbes::spacing_near(Point place) const {
  return size() > 1 ? distance(place, points_[index_.nearest(place, 2)[1]]) : lone_spacing_;
}

// One of six probes is within 30° of a bump's steepest side, and sees 87% of its slope.
void SingularPointProbes::add_ring(std::size_t point, double radius, int turn,
                                   std::vector<Probe>& probes) const {
  constexpr int kAround = 6;
  static const auto directions = [] {
    std::array<Point, std::size_t{2} * kAround> all;
    for (int i = 0; i < 2 * kAround; ++i) all[i] = direction_at(0.5 * i / kAround);
    return all;
  }();
  radius = std::max(radius, 1.01 * closest_);
  for (int i = 0; i < kAround; ++i)
    probes.push_back({points_[point] + radius * directions[2 * i + turn % 2], radius / 2});
}

void SingularPointProbes::add_outer_probes(std::size_t point, std::vector<Probe>& probes) const {
  const Point p = points_[point];
  const std::vector<std::uint32_t> near = index_.nearest(p, 3);
  for (std::size_t i = 1; i < near.size(); ++i) {
    const double apart = distance(p, points_[near[i]]);
    if (apart > 2 * closest_) probes.push_back({0.5 * (p + points_[near[i]]), apart / 4});
  }
  const double spacing = near.size() > 1 ? distance(p, points_[near[1]]) : lone_spacing_;
  add_ring(point, spacing / kRingRatio, 0, probes);
  // A narrow kernel is steepest at a quarter to two thirds of its shape, wherever the neighbours
  // are.
  if (shape_ > 0 && shape_ < spacing) add_ring(point, 0.3 * shape_, 1, probes);
}

void SingularPointProbes::add_inner_probes(std::size_t point, std::vector<Probe>& probes) const {
  double radius = spacing_near(points_[point]) / kRingRatio;
  if (shape_ > 0 && shape_ < kRingRatio * radius) add_ring(point, 0.7 * shape_, 0, probes);
  for (int ring = 1; ring < kRings && radius > closest_; ++ring) {
    radius /= kRingRatio;
    add_ring(point, radius, ring, probes);
  }
}

bool SingularPointProbes::is_on_a_cusp(Point place) const {
  return !points_.empty() && distance(place, points_[index_.nearest(place, 1)[0]]) < closest_;
}

bool has_compact_kernel(const Map& map) {
  const auto* sum = dynamic_cast<const RadialSum*>(&map);
  return sum != nullptr && sum->basis().is_compact();
}

// Enough rounds to find a local minimum to a thousandth of the probes' spacing.
constexpr int kCompassRounds = 16;

// Samples the determinant, and stops as soon as one is at or below the threshold of stop_at().
class FoldSearch {
 public:
  FoldSearch(const Fit& fit, std::span<const Match> matches, const Box& region, const Box& range,
             double orientation, const Execution& execution)
      : exact_(*fit.map),
        map_(fit.map),
        singular_(fit.map->singular_points(), fit.shape, pixel_size(matches, &Match::from), region),
        region_(region),
        range_(range),
        orientation_(orientation),
        // An accelerated map's Jacobian is good to a thousandth at any tolerance, and a finer one
        // is slower.
        tolerance_(0.01 * pixel_size(matches, &Match::to)),
        compact_(has_compact_kernel(*fit.map)),
        execution_(execution) {}

  void stop_at(double det) { threshold_ = det; }
  /// The place that stopped the search.
  std::optional<Point> found() const { return found_; }

  /// Infinite where the place does not count.
  double det_at(const Map& map, Point p) const {
    const Jet local = map.jet_at(p);
    const double det = orientation_ * determinant(local.jacobian);
    return range_.contains(local.value) && std::isfinite(det) ? det : kInfinity;
  }

  void descend_from_suspects(std::span<const Point> suspects) {
    std::vector<Probe> starts;
    for (const Point p : suspects) starts.push_back({p, singular_.spacing_near(p) / 2});
    descend_from(starts);
  }

  void descend_from(std::span<const Probe> starts) {
    std::vector<JacobianSample> minima(starts.size());
    parallel_runs(starts.size(), 8, execution_.threads,
                  [&](std::size_t begin, std::size_t end, int) {
                    for (std::size_t i = begin; i < end; ++i) minima[i] = descend(starts[i]);
                  });
    record(starts, minima, 4 * kCompassRounds);
  }

  /// Samples the whole region, unless it is stopped first.
  JacobianSamples sample_region() {
    samples_.clear();
    steps_.clear();
    map_ = accelerated(map_, tolerance_);
    // The accelerated map builds its tables as it goes, which has to be paid for.
    steps_per_point_ = map_.get() == &exact_ ? 1 : compact_ ? 4 : 50;
    std::vector<Probe> grid;
    for (const Point p : grid_over(region_, kGridCells))
      grid.push_back({p, length(region_.size()) / kGridCells});
    measure(grid);
    if (const auto* flat = dynamic_cast<const PiecewiseAffine*>(map_.get())) {
      measure_pieces(*flat);
    } else {
      measure_around_singular_points();
    }
    const auto end_of_grid = samples_.begin() + std::ssize(grid);
    JacobianSamples result{{samples_.begin(), end_of_grid}, {end_of_grid, samples_.end()}};
    for (auto* part : {&result.grid, &result.probes})
      std::erase_if(*part, [](const JacobianSample& sample) { return sample.det == kInfinity; });
    return result;
  }

 private:
  void record(std::span<const Probe> probes, std::span<const JacobianSample> samples, double each) {
    if (probes.empty()) return;
    const double work = map_->work_at(probes[probes.size() / 2].place);
    execution_.spend(each * static_cast<double>(probes.size()) * map_seconds(work));
    for (std::size_t i = 0; i < probes.size(); ++i) {
      samples_.push_back(samples[i]);
      steps_.push_back(probes[i].step);
      const auto& [place, det] = samples[i];
      if (!found_ && det <= threshold_ && det_at(exact_, place) <= threshold_) found_ = place;
    }
  }

  void measure(std::span<const Probe> probes) {
    if (found_) return;
    std::vector<JacobianSample> samples(probes.size());
    parallel_runs(probes.size(), 1024, execution_.threads,
                  [&](std::size_t begin, std::size_t end, int worker) {
                    if (worker == 0) execution_.checkpoint(done_);
                    for (std::size_t i = begin; i < end; ++i) {
                      const Point p = probes[i].place;
                      samples[i] = {p, region_.contains(p) ? det_at(*map_, p) : kInfinity};
                    }
                  });
    record(probes, samples, 1);
  }

  void measure_pieces(const PiecewiseAffine& map) {
    for (const Piece& piece : map.pieces()) {
      if (!region_.contains(piece.inside) || !range_.contains(piece.map.shift)) continue;
      samples_.push_back({piece.inside, orientation_ * determinant(piece.map.linear)});
      if (!found_ && samples_.back().det <= threshold_) found_ = piece.inside;
    }
  }

  void measure_around_singular_points() {
    std::vector<Probe> inner;
    for (const std::size_t point : measure_outer_probes()) singular_.add_inner_probes(point, inner);
    measure(inner);
    if (!found_) descend_from(lowest_probes());
  }

  // Returns the points that need a closer look: those around which the determinant varies most.
  std::vector<std::size_t> measure_outer_probes() {
    constexpr std::size_t kMostLookedInto = 2000;
    constexpr std::size_t kBatch = 1024;
    std::vector<double> variations;
    for (std::size_t first = 0; first < singular_.size(); first += kBatch) {
      std::vector<Probe> probes;
      std::vector<std::size_t> ends;
      for (std::size_t point = first; point < std::min(singular_.size(), first + kBatch); ++point) {
        singular_.add_outer_probes(point, probes);
        ends.push_back(samples_.size() + probes.size());
      }
      execution_.spend(step_seconds(steps_per_point_ * static_cast<double>(ends.size())));
      done_ = static_cast<double>(first) / static_cast<double>(singular_.size());
      std::size_t i = samples_.size();
      measure(probes);
      if (found_) return {};
      for (const std::size_t end : ends)
        variations.push_back(variation_of(std::exchange(i, end), end));
    }
    std::vector<std::size_t> order(singular_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t point) { return -variations[point]; });
    order.resize(std::min(order.size(), kMostLookedInto));
    return order;
  }

  // This is 0 if the determinants are all alike, and 1 if the least is 0.
  double variation_of(std::size_t begin, std::size_t end) const {
    double least = kInfinity;
    double most = 0;
    for (std::size_t i = begin; i < end; ++i) {
      if (samples_[i].det == kInfinity) continue;
      least = std::min(least, samples_[i].det);
      most = std::max(most, samples_[i].det);
    }
    return most > 0 ? 1 - least / most : 0;
  }

  // The lowest probes that are not beside each other. Among many points, many local minima are
  // nearly as low as the lowest, and their probes cannot tell which one that is.
  std::vector<Probe> lowest_probes() const {
    const std::size_t wanted = std::clamp<std::size_t>(singular_.size() / 16, 16, 256);
    std::vector<std::pair<double, std::size_t>> order;
    for (std::size_t i = 0; i < samples_.size(); ++i) order.emplace_back(samples_[i].det, i);
    const auto looked_at = std::min<std::ptrdiff_t>(std::ssize(order), 200 * wanted);
    std::ranges::nth_element(order, order.begin() + looked_at);
    order.resize(looked_at);
    std::ranges::sort(order);
    std::vector<Probe> starts;
    for (const auto& lowest : order) {
      const std::size_t i = lowest.second;
      if (starts.size() == wanted || samples_[i].det == kInfinity) break;
      const auto is_near = [&](const Probe& start) {
        return distance(start.place, samples_[i].place) < 3 * steps_[i];
      };
      if (std::ranges::none_of(starts, is_near)) starts.push_back({samples_[i].place, steps_[i]});
    }
    return starts;
  }

  // A compass search downhill.
  JacobianSample descend(const Probe& start) const {
    const auto det_in_region = [&](Point p) {
      return region_.contains(p) && !singular_.is_on_a_cusp(p) ? det_at(*map_, p) : kInfinity;
    };
    JacobianSample best{start.place, det_in_region(start.place)};
    double step = start.step / 2;
    for (int round = 0; round < kCompassRounds; ++round) {
      const Point middle = best.place;
      for (const Point direction : {Point{1, 0}, Point{-1, 0}, Point{0, 1}, Point{0, -1}}) {
        const JacobianSample there{middle + step * direction,
                                   det_in_region(middle + step * direction)};
        if (there.det < best.det) best = there;
      }
      if (best.place == middle) step /= 2;
    }
    if (best.det < kInfinity) best.det = det_at(exact_, best.place);
    return best;
  }

  /// The exact map confirms what stops the search, and measures the local minima. `map_` is the
  /// same, or its faster approximation.
  const Map& exact_;
  MapPtr map_;
  SingularPointProbes singular_;
  Box region_;
  Box range_;
  double orientation_;
  double tolerance_;
  bool compact_;
  const Execution& execution_;
  double threshold_ = -kInfinity;
  double done_ = 0;
  double steps_per_point_ = 1;
  std::optional<Point> found_;
  /// All that was measured, the grid first, and the step of each one's probe.
  std::vector<JacobianSample> samples_;
  std::vector<double> steps_;
};

}  // namespace

Point direction_at(double turns) {
  return {std::cos(2 * std::numbers::pi * turns), std::sin(2 * std::numbers::pi * turns)};
}

JacobianSamples sample_jacobian(const Fit& fit, std::span<const Match> matches, const Box& region,
                                const Box& range, double orientation, const Execution& execution) {
  return FoldSearch(fit, matches, region, range, orientation, execution).sample_region();
}

Box surroundings_of(const Fit& fit, std::span<const Match> matches) {
  if (fit.domain) return *fit.domain;
  const Box box = Box::around(side_of(matches, &Match::from));
  double size = length(box.size());
  if (size == 0) size = 4 * distance(matches[0].from, matches[0].to) + 1;
  return box.grown(std::max(size / 2, fit.shape));
}

std::optional<Point> find_determinant_below(double least, const Fit& fit,
                                            std::span<const Match> matches, double orientation,
                                            std::span<const Point> suspects,
                                            const Execution& execution) {
  const Box region = surroundings_of(fit, matches);
  const double reach = length(region.size()) / 2;
  execution.spend(step_seconds(static_cast<double>(matches.size())));
  FoldSearch search(fit, matches, region, kWholePlane, orientation, execution);
  search.stop_at(least);
  search.descend_from_suspects(suspects);
  if (search.found()) return search.found();
  // Far from the matches a map changes slowly, so sparse rings serve out to forty times their size.
  constexpr int kAround = 48;
  for (int ring = 0; ring < 12 && !fit.domain; ++ring) {
    for (int i = 0; i < kAround; ++i) {
      const Point p =
          region.centre() + reach * std::pow(1.4, ring) * direction_at(1.0 * i / kAround);
      if (search.det_at(*fit.map, p) <= least) return p;
    }
  }
  search.sample_region();
  return search.found();
}

std::vector<Point> distinct_folds(std::vector<JacobianSample> samples, double apart,
                                  std::size_t most) {
  std::erase_if(samples, [](const JacobianSample& sample) { return sample.det > 0; });
  std::ranges::stable_sort(samples, {}, &JacobianSample::det);
  std::vector<Point> places;
  for (const JacobianSample& sample : samples) {
    const auto is_near = [&](Point p) { return distance(p, sample.place) < apart; };
    if (places.size() < most && std::ranges::none_of(places, is_near))
      places.push_back(sample.place);
  }
  return places;
}

}  // namespace rubbersheet
