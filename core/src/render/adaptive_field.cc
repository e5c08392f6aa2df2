// Each tile is one polynomial if that is measurably good enough, and is otherwise quartered. The
// smallest cells are evaluated exactly, which takes care of cusps, horizons and the edges of folds.
#include "render/adaptive_field.h"

#include <optional>

#include "maps/patch.h"
#include "support/neighbours.h"

namespace rubbersheet {
namespace {

constexpr int kExactSize = 8;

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

 private:
  static std::vector<Point> finite_rough_points(const Map& map) {
    std::vector<Point> points = map.rough_points();
    std::erase_if(points, [](Point p) { return !is_finite(p); });
    return points;
  }

  void fill_exactly(const Cell& cell, Motion motion, GridOutput out) const {
    for (int row = 0; row < cell.size; ++row) {
      for (int column = 0; column < cell.size; ++column) {
        const Point p = step_ * Point{cell.x + column + 0.5, cell.y + row + 0.5};
        const Point value = motion == Motion::none ? p : map_->at(p);
        out.x[row * out.stride + column] = value.x;
        out.y[row * out.stride + column] = value.y;
      }
    }
  }

  // A cell whose nodes all map nowhere gets a patch of NaN.
  std::optional<Patch> patch_for(const Box& box) const {
    constexpr std::size_t kMostProbes = 24;
    std::vector<std::uint32_t> rough;
    index_.within(box.centre(), box.size().x, rough);
    if (rough.size() > kMostProbes) return std::nullopt;

    const auto xs = nodes_between(box.low.x, box.high.x);
    const auto ys = nodes_between(box.low.y, box.high.y);
    Patch patch;
    std::size_t missing = 0;
    for (std::size_t i = 0; i < patch.x.size(); ++i) {
      const Point value = map_->at({xs[i % kNodes], ys[i / kNodes]});
      missing += is_finite(value) ? 0 : 1;
      if (missing != 0 && missing != i + 1) return std::nullopt;
      patch.x[i] = value.x;
      patch.y[i] = value.y;
    }
    if (missing != 0) return rough.empty() ? std::optional(patch) : std::nullopt;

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
