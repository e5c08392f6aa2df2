// Each tile is one polynomial if that is measurably good enough, and is otherwise quartered. The
// smallest cells are evaluated exactly, which takes care of cusps, horizons and the edges of folds.
#include "render/adaptive_field.h"

#include <optional>

#include "maps/patch.h"
#include "support/neighbours.h"

namespace rubbersheet {
namespace {

// A cell this small has as many pixels as a polynomial has nodes.
constexpr int kExactSize = kNodes;

// The column of the `i`th point in rows of `width` that turn back at each end, which keeps each
// point of a run beside the one before.
std::size_t winding_column(std::size_t i, std::size_t width) {
  return i / width % 2 == 0 ? i % width : width - 1 - i % width;
}

class AdaptiveField final : public Field {
 public:
  AdaptiveField(MapPtr map, double step, double tolerance)
      : map_(std::move(map)),
        step_(step),
        tolerance_(tolerance),
        rough_(finite_rough_points(*map_)),
        index_(rough_) {}

  void fill(const Cell& cell, TileCoordinates& out) const override {
    const Box box = cell.box(step_);
    const Motion motion = map_->motion_in(box);
    if (cell.size == kExactSize || tolerance_ == 0 || motion == Motion::none) {
      return fill_exactly(cell, motion, out.part(cell));
    }
    if (motion == Motion::all) {
      if (const std::optional<Patch> patch = patch_for(box)) {
        return patch->fill_pixels(cell.size, out.part(cell));
      }
    }
    for (int quadrant = 0; quadrant < 4; ++quadrant) fill(cell.child(quadrant), out);
  }

  double work_at(int x, int y, bool carefully) const override {
    const double each = map_->work_at(step_ * Point{x + 0.5, y + 0.5});
    // The share of pixels that cost an evaluation, with the nodes of the polynomials that fail.
    double share = 0;
    for (int size = kTile; size > kExactSize; size /= 2) {
      const Box box = Cell{x & -size, y & -size, size}.box(step_);
      if (carefully && !rough_points_near(box)) continue;
      share += 1.0 * kNodes * kNodes / (size * size);
      if (carefully && patch_for(box)) return share * each;
    }
    return (share + 1) * each;
  }

 private:
  static std::vector<Point> finite_rough_points(const Map& map) {
    std::vector<Point> points = map.rough_points();
    std::erase_if(points, [](Point p) { return !is_finite(p); });
    return points;
  }

  void fill_exactly(const Cell& cell, Motion motion, GridOutput out) const {
    const auto size = static_cast<std::size_t>(cell.size);
    std::array<Local, kNodes * kNodes> run;
    for (std::size_t first = 0; first < size * size; first += run.size()) {
      for (std::size_t i = first; i < first + run.size(); ++i) {
        const std::size_t row = i / size;
        run[i - first] = {step_ * Point{cell.x + 0.5 + static_cast<double>(winding_column(i, size)),
                                        cell.y + 0.5 + static_cast<double>(row)},
                          {}};
      }
      if (motion != Motion::none) map_->carry(run, false);
      for (std::size_t i = first; i < first + run.size(); ++i) {
        const std::size_t place = i / size * out.stride + winding_column(i, size);
        out.x[place] = run[i - first].value.x;
        out.y[place] = run[i - first].value.y;
      }
    }
  }

  // Nothing if they are so many that no polynomial is worth trying.
  std::optional<std::vector<std::uint32_t>> rough_points_near(const Box& box) const {
    constexpr std::size_t kMostProbes = 24;
    std::vector<std::uint32_t> rough;
    index_.within(box.centre(), box.size().x, rough);
    if (rough.size() > kMostProbes) return std::nullopt;
    return rough;
  }

  // A cell whose nodes all map nowhere gets a patch of NaN.
  std::optional<Patch> patch_for(const Box& box) const {
    const auto near = rough_points_near(box);
    if (!near) return std::nullopt;
    const std::vector<std::uint32_t>& rough = *near;

    const auto xs = nodes_between(box.low.x, box.high.x);
    const auto ys = nodes_between(box.low.y, box.high.y);
    std::array<Local, kNodes * kNodes> run;
    for (std::size_t i = 0; i < run.size(); ++i) {
      run[i].value = {xs[winding_column(i, kNodes)], ys[i / kNodes]};
    }
    map_->carry(run, false);
    Patch patch;
    std::size_t missing = 0;
    for (std::size_t i = 0; i < run.size(); ++i) {
      missing += is_finite(run[i].value) ? 0 : 1;
      const std::size_t node = i / kNodes * kNodes + winding_column(i, kNodes);
      patch.x[node] = run[i].value.x;
      patch.y[node] = run[i].value.y;
    }
    if (missing != 0) {
      return missing == run.size() && rough.empty() ? std::optional(patch) : std::nullopt;
    }

    // The highest degrees understate the error beside a cusp, and miss a bump between nodes.
    const double allowed = rough.empty() ? tolerance_ / 2 : tolerance_ / 4;
    if (!(patch.error_estimate() <= allowed)) return std::nullopt;
    for (const std::uint32_t i : rough) {
      const Point p = box.nearest(rough_[i]);
      if (!(distance(patch.at((1 / box.size().x) * (p - box.low)), map_->at(p)) <= allowed)) {
        return std::nullopt;
      }
    }
    return patch;
  }

  MapPtr map_;
  double step_;
  double tolerance_;
  std::vector<Point> rough_;
  Neighbours index_;
};

}  // namespace

std::unique_ptr<Field> make_adaptive_field(const MapPtr& map, double step, double tolerance) {
  return std::make_unique<AdaptiveField>(map, step, tolerance);
}

}  // namespace rubbersheet
