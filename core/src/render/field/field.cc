// The general coordinate field: adaptive piecewise Chebyshev interpolation. A tile is one
// polynomial if that is measurably good enough, and is otherwise quartered. The smallest cells are
// evaluated exactly, which takes care of cusps, horizons and the edges of folds.
//
// Where the map is a numerical inverse, a cell's nodes are solved together (grid_inverse.h), and
// its polynomial is the first guess for its quarters. Only where that fails is each node searched
// for.
#include "render/field/field.h"

#include <optional>
#include <tuple>

#include "geometry/neighbours.h"
#include "maps/summation/chebyshev.h"
#include "maps/types/piecewise_affine.h"
#include "render/field/grid_inverse.h"

namespace rubbersheet {
namespace {

// A cell this small has as many pixels as a polynomial has nodes.
constexpr int kExactSize = kNodes;

// With more singular points near a cell, no polynomial is worth trying.
constexpr std::size_t kMostProbes = 24;

constexpr std::array kCorners{std::size_t{0}, kNodes - 1, kBatch - kNodes, kBatch - 1};

// The index of the `i`th point in rows that turn back at each end, which keeps each point of a run
// beside the one before.
std::size_t serpentine(std::size_t i) { return i / kNodes % 2 == 0 ? i : i ^ (kNodes - 1); }

Point place_in(const PointGrid& places, std::size_t i) {
  return {places.xs[i % kNodes], places.ys[i / kNodes]};
}

// The value and the Jacobian of a cell's polynomial.
Jet patch_at(const Box& box, std::span<const Patch::Values> coefficients, Point p) {
  const double scale = 1 / box.size().x;
  std::array<Dual, 2> at{};
  evaluate_chebyshev(coefficients, scale * (p - box.low), at.data());
  const Point x = scale * at[0].gradient;
  const Point y = scale * at[1].gradient;
  return {{at[0].value, at[1].value}, {x.x, x.y, y.x, y.y}};
}

class AdaptiveField final : public Field {
 public:
  AdaptiveField(MapPtr map, double step, double tolerance, std::unique_ptr<GridInverse> inverse)
      : map_(std::move(map)),
        step_(step),
        tolerance_(tolerance),
        inverse_(std::move(inverse)),
        singular_(finite_singular_points(*map_)),
        index_(singular_),
        singular_roots_(inverse_ ? finite_singular_points(inverse_->function())
                                 : std::vector<Point>()),
        roots_index_(singular_roots_) {}

  void fill(const Cell& tile, TileCoordinates& out) const override {
    fill_cell(tile, singular_points_near(tile.box(step_)), {.searches = !inverse_}, out);
  }

  double work_at(int x, int y, bool carefully) const override {
    const double each = map_->work_at(step_ * Point{x + 0.5, y + 0.5});
    // Evaluations for each pixel, counting the nodes of the polynomials that fail.
    double share = 0;
    for (int size = kTile; size > kExactSize; size /= 2) {
      const Box box = Cell{x & -size, y & -size, size}.box(step_);
      const std::vector<Point> singular =
          carefully ? singular_points_near(box) : std::vector<Point>();
      if (singular.size() > kMostProbes) continue;
      share += 1.0 * kNodes * kNodes / (size * size);
      CellState state{.searches = true};
      if (carefully && try_patch(box, singular, state) <= 1) return share * each;
    }
    return (share + 1) * each;
  }

 private:
  // What a cell inherits from its parent, and hands on to its children.
  struct CellState {
    /// Each value comes from the map itself, and not from `inverse_`.
    bool searches = false;
    /// A polynomial over the cell, and how many times too large its error is.
    std::optional<Patch> patch = {};
    double excess = 0;
  };

  static std::vector<Point> finite_singular_points(const Map& map) {
    std::vector<Point> points = map.singular_points();
    std::erase_if(points, [](Point p) { return !is_finite(p); });
    return points;
  }

  std::vector<Point> singular_points_near(const Box& box) const {
    std::vector<std::uint32_t> found;
    if (tolerance_ > 0) index_.within(box.centre(), box.size().x, found);
    std::vector<Point> near;
    near.reserve(found.size());
    for (const std::uint32_t i : found) near.push_back(singular_[i]);
    return near;
  }

  void fill_cell(const Cell& cell, std::span<const Point> singular, CellState state,
                 TileCoordinates& out) const {
    // Halving a cell seldom cuts the error by more than this, even where the map is smooth.
    constexpr double kMostGain = 64;
    const Box box = cell.box(step_);
    const Motion motion = map_->motion_in(box);
    if (cell.size == kExactSize) return fill_exactly(cell, motion, state, out.part(cell));
    if (motion == Motion::all && tolerance_ > 0 && singular.size() <= kMostProbes) {
      state.excess =
          state.excess > kMostGain ? state.excess / kMostGain : try_patch(box, singular, state);
      if (state.excess <= 1 && state.patch)
        return state.patch->fill_pixels(cell.size, out.part(cell));
    }
    std::vector<Point> near;
    for (int quadrant = 0; quadrant < 4; ++quadrant) {
      const Cell child = cell.child(quadrant);
      near.clear();
      if (child.size > kExactSize) {
        const Box part = child.box(step_);
        std::ranges::copy_if(singular, std::back_inserter(near),
                             [&](Point p) { return distance(p, part.centre()) < part.size().x; });
      }
      const bool guides = state.patch && !state.searches;
      fill_cell(
          child, near,
          {state.searches, guides ? std::optional(state.patch->child(quadrant)) : std::nullopt,
           std::isfinite(state.excess) ? state.excess : 0},
          out);
    }
  }

  void fill_exactly(const Cell& cell, Motion motion, CellState& state, GridOutput out) const {
    PointGrid places;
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
      if (state.patch) state.patch->fill_pixels(kExactSize, values.grid());
      // What stays in place must do so exactly, which only the map knows.
      state.searches = state.searches || (motion == Motion::some && any_is_fixed(places));
      evaluate(places, state, values);
    }
    for (std::size_t row = 0; row < kNodes; ++row) {
      std::copy_n(&values.x[row * kNodes], kNodes, out.x + row * out.stride);
      std::copy_n(&values.y[row * kNodes], kNodes, out.y + row * out.stride);
    }
  }

  bool any_is_fixed(const PointGrid& places) const {
    for (std::size_t i = 0; i < kBatch; ++i) {
      const Point p = place_in(places, i);
      if (map_->motion_in({p, p}) != Motion::all) return true;
    }
    return false;
  }

  // `values` holds a guess if `state` has a patch.
  void evaluate(const PointGrid& places, CellState& state, Patch& values) const {
    if (!state.searches &&
        (state.patch ? inverse_->solve(places, values) : solve_from_middle(places, values)))
      return;
    state.searches = true;
    std::array<Jet, kBatch> run;
    for (std::size_t i = 0; i < kBatch; ++i) run[i].value = place_in(places, serpentine(i));
    map_->evaluate_batch(run, false);
    for (std::size_t i = 0; i < kBatch; ++i) {
      values.x[serpentine(i)] = run[i].value.x;
      values.y[serpentine(i)] = run[i].value.y;
    }
  }

  // Solves the grid from the tangent at its middle, which takes one search.
  bool solve_from_middle(const PointGrid& places, Patch& values) const {
    const Point middle = 0.5 * (place_in(places, 0) + place_in(places, kBatch - 1));
    const Jet there = map_->jet_at(middle);
    for (std::size_t i = 0; i < kBatch; ++i) {
      const Point guess = there.value + there.jacobian * (place_in(places, i) - middle);
      values.x[i] = guess.x;
      values.y[i] = guess.y;
    }
    if (!is_finite(there.value) || !inverse_->solve(places, values)) return false;
    return !inverse_->may_fold() || std::ranges::all_of(kCorners, [&](std::size_t i) {
      return distance(map_->at(place_in(places, i)), {values.x[i], values.y[i]}) <= tolerance_;
    });
  }

  // Sets the patch in `state`, and returns its error over what is allowed. A cell whose nodes all
  // map nowhere gets a good patch of NaN.
  double try_patch(const Box& box, std::span<const Point> singular, CellState& state) const {
    const bool afresh = !state.patch;
    Patch patch = state.patch.value_or(Patch{});
    evaluate({nodes_between(box.low.x, box.high.x), nodes_between(box.low.y, box.high.y)}, state,
             patch);
    state.patch = patch;
    const std::array coefficients{chebyshev_coefficients(patch.x), chebyshev_coefficients(patch.y)};
    const double error =
        length({truncation_error(coefficients[0]), truncation_error(coefficients[1])});
    if (!std::isfinite(error))
      return singular.empty() &&
                     std::ranges::none_of(patch.x, [](double x) { return std::isfinite(x); })
                 ? 0
                 : kInfinity;
    // The highest degrees understate the error beside a cusp, and overlook a bump between nodes.
    const double allowed = singular.empty() ? tolerance_ / 2 : tolerance_ / 4;
    const bool may_be_on_wrong_layer = afresh && !state.searches && inverse_->may_fold();
    if (error <= allowed && inverse_ && misses_a_spike(box, patch, coefficients)) return 2;
    if (singular.empty() || (error > allowed && !may_be_on_wrong_layer)) return error / allowed;
    const double worst = error_at_singular_points(box, coefficients, singular,
                                                  state.searches || may_be_on_wrong_layer);
    // So large an error may mean another layer of a fold, which only a search would find.
    constexpr double kAnotherLayer = 4;
    if (may_be_on_wrong_layer && !(worst <= kAnotherLayer * std::max(error, tolerance_)))
      state.searches = true;
    return worst <= allowed ? error / allowed : std::max(2.0, error / allowed);
  }

  double error_at_singular_points(const Box& box, std::span<const Patch::Values> coefficients,
                                  std::span<const Point> singular, bool searches) const {
    std::array<Jet, kMostProbes> run;
    std::array<Jet, kMostProbes> patched;
    for (std::size_t i = 0; i < singular.size(); ++i) {
      const Point p = box.nearest(singular[i]);
      patched[i] = patch_at(box, coefficients, p);
      run[i].value = searches ? p : patched[i].value;
    }
    (searches ? *map_ : inverse_->function())
        .evaluate_batch(std::span(run).first(singular.size()), false);
    double most = 0;
    for (std::size_t i = 0; i < singular.size(); ++i) {
      const double worst =
          searches ? distance(run[i].value, patched[i].value)
                   : length(patched[i].jacobian * (run[i].value - box.nearest(singular[i])));
      if (std::isnan(worst)) return kInfinity;
      most = std::max(most, worst);
    }
    return most;
  }

  // A pair of low weight pulls a narrow spike out of the picture, which can fall between the nodes.
  // The inverse's singular point is the spike's tip. Its foot is the point that the polynomial
  // takes to the pair's own position, and may be far from the tip, so the error is checked there
  // too.
  bool misses_a_spike(const Box& box, const Patch& patch,
                      std::span<const Patch::Values> coefficients) const {
    const Jet middle = patch_at(box, coefficients, box.centre());
    double reach = 0;
    for (const std::size_t i : kCorners)
      reach = std::max(reach, distance(middle.value, {patch.x[i], patch.y[i]}));
    std::vector<std::uint32_t> found;
    roots_index_.within(middle.value, 1.25 * reach, found);
    return std::ranges::any_of(found, [&](std::uint32_t i) {
      Point foot = box.centre() + inverse(middle.jacobian) * (singular_roots_[i] - middle.value);
      if (!(distance(foot, box.centre()) < box.size().x)) return false;
      for (int round = 0; round < 2 && is_finite(foot); ++round) {
        foot = box.nearest(foot);
        const Jet there = patch_at(box, coefficients, foot);
        foot = foot + inverse(there.jacobian) * (singular_roots_[i] - there.value);
      }
      return !is_finite(foot) ||
             error_at_singular_points(box, coefficients, {&foot, 1}, false) > tolerance_ / 2;
    });
  }

  MapPtr map_;
  double step_;
  double tolerance_;
  std::unique_ptr<GridInverse> inverse_;
  std::vector<Point> singular_;
  Neighbours index_;
  /// The singular points of the function that `inverse_` inverts.
  std::vector<Point> singular_roots_;
  Neighbours roots_index_;
};

// The part of the tolerance that accelerated() gets. The field's polynomials take half, and can
// magnify the errors at their nodes about four times.
constexpr double kMapShare = 1.0 / 8;

// A map whose x is another's Jacobian determinant, so that the same kind of field can interpolate
// it.
class AreaMap final : public Map {
 public:
  AreaMap(MapPtr map, double orientation) : map_(std::move(map)), orientation_(orientation) {}

  Jet jet_at(Point p) const override { return area_of(map_->jet_at(p)); }
  void evaluate_batch(std::span<Jet> run, bool /*with_jacobian*/) const override {
    map_->evaluate_batch(run, true);
    for (Jet& point : run) point = area_of(point);
  }
  double work_at(Point p) const override { return 2 * map_->work_at(p); }
  std::vector<Point> singular_points() const override { return map_->singular_points(); }
  Motion motion_in(const Box& box) const override {
    return map_->motion_in(box) == Motion::some ? Motion::some : Motion::all;
  }

 private:
  Jet area_of(const Jet& there) const {
    if (!is_finite(there.value)) return {kNowhere, {}};
    return {{orientation_ * determinant(there.jacobian), 0}, {}};
  }

  MapPtr map_;
  double orientation_;
};

}  // namespace

FieldPtr make_field(const MapPtr& map, double step, double tolerance) {
  if (FieldPtr own = map->own_field(map, step, tolerance)) return own;
  const double map_tolerance = kMapShare * tolerance;
  SearchFunction search = tolerance > 0 ? map->search_function(map_tolerance) : SearchFunction{};
  auto inverse =
      search.function ? std::make_unique<GridInverse>(std::move(search), map_tolerance) : nullptr;
  return std::make_shared<AdaptiveField>(accelerated(map, map_tolerance), step, tolerance,
                                         std::move(inverse));
}

FieldPtr make_area_field(const MapPtr& map, double orientation, double step, double tolerance) {
  // The determinant of a piecewise affine map jumps at each edge, which no polynomial can follow.
  if (const auto* pieces = dynamic_cast<const PiecewiseAffine*>(map.get()))
    return make_field(pieces->areas(orientation), step, tolerance);
  // An error in position that is spread over a pixel or more makes no larger an error in slope.
  const MapPtr quick = accelerated(map, kMapShare * tolerance);
  return std::make_shared<AdaptiveField>(std::make_shared<AreaMap>(quick, orientation), step,
                                         tolerance, nullptr);
}

}  // namespace rubbersheet
