// Each tile is one polynomial if that is measurably good enough, and is otherwise quartered. The
// smallest cells are evaluated exactly, which takes care of cusps, horizons and the edges of folds.
#include "render/adaptive_field.h"

#include <tuple>

#include "geometry/neighbours.h"
#include "maps/summation/patch.h"

namespace rubbersheet {
namespace {

// A cell this small has as many pixels as a polynomial has nodes.
constexpr int kExactSize = kNodes;

// With more rough points near a cell, no polynomial is worth trying.
constexpr std::size_t kMostProbes = 24;

constexpr std::array kCorners{std::size_t{0}, kNodes - 1, kBatch - kNodes, kBatch - 1};

// The index of the `i`th point in rows that turn back at each end, which keeps each point of a run
// beside the one before.
std::size_t winding(std::size_t i) { return i / kNodes % 2 == 0 ? i : i ^ (kNodes - 1); }

Point place_in(const PlaceGrid& places, std::size_t i) {
  return {places.xs[i % kNodes], places.ys[i / kNodes]};
}

// The value and the Jacobian of a cell's polynomial.
Jet patch_at(const Box& box, std::span<const Patch::Values> coefficients, Point p) {
  const double scale = 1 / box.size().x;
  std::array<Sloped, 2> at{};
  evaluate_chebyshev(coefficients, scale * (p - box.low), at.data());
  const Point x = scale * at[0].slope;
  const Point y = scale * at[1].slope;
  return {{at[0].value, at[1].value}, {x.x, x.y, y.x, y.y}};
}

class AdaptiveField final : public Field {
 public:
  AdaptiveField(MapPtr map, double step, double tolerance, std::optional<GridInverse> inverse)
      : map_(std::move(map)),
        step_(step),
        tolerance_(tolerance),
        inverse_(std::move(inverse)),
        rough_(finite_rough_points(*map_)),
        index_(rough_),
        rough_roots_(inverse_ ? finite_rough_points(inverse_->function()) : std::vector<Point>()),
        roots_index_(rough_roots_) {}

  void fill(const Cell& tile, TileCoordinates& out) const override {
    fill_cell(tile, rough_points_near(tile.box(step_)), {.searches = !inverse_}, out);
  }

  double work_at(int x, int y, bool carefully) const override {
    const double each = map_->work_at(step_ * Point{x + 0.5, y + 0.5});
    // The share of pixels that cost an evaluation, with the nodes of the polynomials that fail.
    double share = 0;
    for (int size = kTile; size > kExactSize; size /= 2) {
      const Box box = Cell{x & -size, y & -size, size}.box(step_);
      const std::vector<Point> rough = carefully ? rough_points_near(box) : std::vector<Point>();
      if (rough.size() > kMostProbes) continue;
      share += 1.0 * kNodes * kNodes / (size * size);
      Start start{.searches = true};
      if (carefully && try_patch(box, rough, start) <= 1) return share * each;
    }
    return (share + 1) * each;
  }

 private:
  // What a cell knows of the values before it evaluates any.
  struct Start {
    /// Each value is left to the map, and not to `inverse_`.
    bool searches = false;
    /// A polynomial over the cell, and how many times too large its error is.
    std::optional<Patch> patch = {};
    double excess = 0;
  };

  static std::vector<Point> finite_rough_points(const Map& map) {
    std::vector<Point> points = map.singular_points();
    std::erase_if(points, [](Point p) { return !is_finite(p); });
    return points;
  }

  std::vector<Point> rough_points_near(const Box& box) const {
    std::vector<std::uint32_t> found;
    if (tolerance_ > 0) index_.within(box.centre(), box.size().x, found);
    std::vector<Point> near;
    near.reserve(found.size());
    for (const std::uint32_t i : found) near.push_back(rough_[i]);
    return near;
  }

  void fill_cell(const Cell& cell, std::span<const Point> rough, Start start,
                 TileCoordinates& out) const {
    // Halving a cell seldom cuts the error by more than this, even where the map is smooth.
    constexpr double kMostGain = 64;
    const Box box = cell.box(step_);
    const Motion motion = map_->motion_in(box);
    if (cell.size == kExactSize) return fill_exactly(cell, motion, start, out.part(cell));
    if (motion == Motion::all && tolerance_ > 0 && rough.size() <= kMostProbes) {
      start.excess =
          start.excess > kMostGain ? start.excess / kMostGain : try_patch(box, rough, start);
      if (start.excess <= 1 && start.patch)
        return start.patch->fill_pixels(cell.size, out.part(cell));
    }
    std::vector<Point> near;
    for (int quadrant = 0; quadrant < 4; ++quadrant) {
      const Cell child = cell.child(quadrant);
      near.clear();
      if (child.size > kExactSize) {
        const Box part = child.box(step_);
        std::ranges::copy_if(rough, std::back_inserter(near),
                             [&](Point p) { return distance(p, part.centre()) < part.size().x; });
      }
      const bool guides = start.patch && !start.searches;
      fill_cell(
          child, near,
          {start.searches, guides ? std::optional(start.patch->child(quadrant)) : std::nullopt,
           std::isfinite(start.excess) ? start.excess : 0},
          out);
    }
  }

  void fill_exactly(const Cell& cell, Motion motion, Start& start, GridOutput out) const {
    PlaceGrid places;
    for (int i = 0; i < kExactSize; ++i) {
      places.xs[i] = step_ * (cell.x + i + 0.5);
      places.ys[i] = step_ * (cell.y + i + 0.5);
    }
    Patch values;
    if (motion == Motion::none) {
      for (std::size_t i = 0; i < kBatch; ++i)
        std::tie(values.x[i], values.y[i]) =
            std::pair(places.xs[i % kNodes], places.ys[i / kNodes]);
    } else {
      if (start.patch) start.patch->fill_pixels(kExactSize, values.grid());
      // What stays in place must do so exactly, which only the map knows.
      start.searches = start.searches || (motion == Motion::some && any_stays(places));
      evaluate(places, start, values);
    }
    for (std::size_t row = 0; row < kNodes; ++row) {
      std::copy_n(&values.x[row * kNodes], kNodes, out.x + row * out.stride);
      std::copy_n(&values.y[row * kNodes], kNodes, out.y + row * out.stride);
    }
  }

  bool any_stays(const PlaceGrid& places) const {
    for (std::size_t i = 0; i < kBatch; ++i) {
      const Point p = place_in(places, i);
      if (map_->motion_in({p, p}) != Motion::all) return true;
    }
    return false;
  }

  // `values` holds a guess if `start` has a patch.
  void evaluate(const PlaceGrid& places, Start& start, Patch& values) const {
    if (!start.searches &&
        (start.patch ? inverse_->settle(places, values) : settle_afresh(places, values)))
      return;
    start.searches = true;
    std::array<Jet, kBatch> run;
    for (std::size_t i = 0; i < kBatch; ++i) run[i].value = place_in(places, winding(i));
    map_->evaluate_batch(run, false);
    for (std::size_t i = 0; i < kBatch; ++i) {
      values.x[winding(i)] = run[i].value.x;
      values.y[winding(i)] = run[i].value.y;
    }
  }

  // From one search, in the middle.
  bool settle_afresh(const PlaceGrid& places, Patch& values) const {
    const Point middle = 0.5 * (place_in(places, 0) + place_in(places, kBatch - 1));
    const Jet there = map_->jet_at(middle);
    for (std::size_t i = 0; i < kBatch; ++i) {
      const Point guess = there.value + there.jacobian * (place_in(places, i) - middle);
      values.x[i] = guess.x;
      values.y[i] = guess.y;
    }
    if (!is_finite(there.value) || !inverse_->settle(places, values)) return false;
    return !inverse_->may_fold() || std::ranges::all_of(kCorners, [&](std::size_t i) {
      return distance(map_->at(place_in(places, i)), {values.x[i], values.y[i]}) <= tolerance_;
    });
  }

  // Sets the patch in `start`, and returns its error over what is allowed. A cell whose nodes all
  // map nowhere gets a good patch of NaN.
  double try_patch(const Box& box, std::span<const Point> rough, Start& start) const {
    const bool afresh = !start.patch;
    Patch patch = start.patch.value_or(Patch{});
    evaluate({nodes_between(box.low.x, box.high.x), nodes_between(box.low.y, box.high.y)}, start,
             patch);
    start.patch = patch;
    const std::array coefficients{chebyshev_coefficients(patch.x), chebyshev_coefficients(patch.y)};
    const double error = length({highest_of(coefficients[0]), highest_of(coefficients[1])});
    if (!std::isfinite(error))
      return rough.empty() &&
                     std::ranges::none_of(patch.x, [](double x) { return std::isfinite(x); })
                 ? 0
                 : kInfinity;
    // The highest degrees understate the error beside a cusp, and miss a bump between nodes.
    const double allowed = rough.empty() ? tolerance_ / 2 : tolerance_ / 4;
    const bool doubtful = afresh && !start.searches && inverse_->may_fold();
    if (error <= allowed && inverse_ && misses_a_spike(box, patch, coefficients)) return 2;
    if (rough.empty() || (error > allowed && !doubtful)) return error / allowed;
    const double miss = miss_at_rough_points(box, coefficients, rough, start.searches || doubtful);
    // So large a miss may be another layer of a fold, which only a search would find.
    constexpr double kAnotherLayer = 4;
    if (doubtful && !(miss <= kAnotherLayer * std::max(error, tolerance_))) start.searches = true;
    return miss <= allowed ? error / allowed : std::max(2.0, error / allowed);
  }

  double miss_at_rough_points(const Box& box, std::span<const Patch::Values> coefficients,
                              std::span<const Point> rough, bool searches) const {
    std::array<Jet, kMostProbes> run;
    std::array<Jet, kMostProbes> patched;
    for (std::size_t i = 0; i < rough.size(); ++i) {
      const Point p = box.nearest(rough[i]);
      patched[i] = patch_at(box, coefficients, p);
      run[i].value = searches ? p : patched[i].value;
    }
    (searches ? *map_ : inverse_->function())
        .evaluate_batch(std::span(run).first(rough.size()), false);
    double most = 0;
    for (std::size_t i = 0; i < rough.size(); ++i) {
      const double miss =
          searches ? distance(run[i].value, patched[i].value)
                   : length(patched[i].jacobian * (run[i].value - box.nearest(rough[i])));
      if (std::isnan(miss)) return kInfinity;
      most = std::max(most, miss);
    }
    return most;
  }

  // A light pair draws a narrow spike out of the picture. The inverse's rough point is the tip, and
  // the foot is where the polynomial takes the pair's own place, which may be far from that.
  bool misses_a_spike(const Box& box, const Patch& patch,
                      std::span<const Patch::Values> coefficients) const {
    const Jet middle = patch_at(box, coefficients, box.centre());
    double reach = 0;
    for (const std::size_t i : kCorners)
      reach = std::max(reach, distance(middle.value, {patch.x[i], patch.y[i]}));
    std::vector<std::uint32_t> found;
    roots_index_.within(middle.value, 1.25 * reach, found);
    return std::ranges::any_of(found, [&](std::uint32_t i) {
      Point foot = box.centre() + inverse(middle.jacobian) * (rough_roots_[i] - middle.value);
      if (!(distance(foot, box.centre()) < box.size().x)) return false;
      for (int round = 0; round < 2 && is_finite(foot); ++round) {
        foot = box.nearest(foot);
        const Jet there = patch_at(box, coefficients, foot);
        foot = foot + inverse(there.jacobian) * (rough_roots_[i] - there.value);
      }
      return !is_finite(foot) ||
             miss_at_rough_points(box, coefficients, {&foot, 1}, false) > tolerance_ / 2;
    });
  }

  MapPtr map_;
  double step_;
  double tolerance_;
  std::optional<GridInverse> inverse_;
  std::vector<Point> rough_;
  Neighbours index_;
  /// The rough points of the function that `inverse_` inverts.
  std::vector<Point> rough_roots_;
  Neighbours roots_index_;
};

}  // namespace

std::unique_ptr<Field> make_adaptive_field(const MapPtr& map, double step, double tolerance,
                                           std::optional<GridInverse> inverse) {
  return std::make_unique<AdaptiveField>(map, step, tolerance, std::move(inverse));
}

}  // namespace rubbersheet
