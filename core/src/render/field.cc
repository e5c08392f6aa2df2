#include "render/field.h"

#include "maps/map.h"
#include "maps/types/piecewise_affine.h"
#include "render/adaptive_field.h"
#include "render/faded_field.h"
#include "render/sum_field.h"

namespace rubbersheet {
namespace {

// The part of the tolerance that accelerated() gets. The field's polynomials take half, and can
// magnify the errors at their nodes about four times.
constexpr double kMapShare = 1.0 / 8;

// A map's Jacobian determinant, posing as the x of a map so that the same field can carry it.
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

// The field of a map that needs no approximation.
class GridField final : public Field {
 public:
  GridField(MapPtr map, double step) : map_(std::move(map)), step_(step) {}

  void fill(const Cell& tile, TileCoordinates& out) const override {
    map_->fill_grid(step_ * Point{tile.x + 0.5, tile.y + 0.5}, step_, tile.size, out.part(tile));
  }
  double work_at(int x, int y, bool /*carefully*/) const override {
    // A pixel shares with its row what a lone point has to find out for itself.
    constexpr double kShared = 8;
    return map_->work_at(step_ * Point{x + 0.5, y + 0.5}) / kShared;
  }

 private:
  MapPtr map_;
  double step_;
};

}  // namespace

std::unique_ptr<Field> make_field(const MapPtr& map, double step, double tolerance) {
  if (map->fills_grids()) return std::make_unique<GridField>(map, step);
  if (const RadialSum* sum = map->as_radial_sum())
    return make_sum_field({map, sum}, step, tolerance);
  if (const ConfinedMap* confined = map->as_confined();
      confined != nullptr && confined->confinement().fades.size() == 1) {
    return make_faded_field({map, confined}, step, tolerance);
  }
  std::optional<GridInverse> inverse;
  if (Inverted inverted = tolerance > 0 ? map->search_function(kMapShare * tolerance) : Inverted{};
      inverted.function)
    inverse.emplace(std::move(inverted), kMapShare * tolerance);
  return make_adaptive_field(accelerated(map, kMapShare * tolerance), step, tolerance,
                             std::move(inverse));
}

std::unique_ptr<Field> make_area_field(const MapPtr& map, double orientation, double step,
                                       double tolerance) {
  if (const PiecewiseAffine* pieces = map->as_pieces())
    return std::make_unique<GridField>(pieces->areas(orientation), step);
  // An error in position that is spread over a pixel or more makes no larger an error in slope.
  const MapPtr quick = accelerated(map, kMapShare * tolerance);
  return make_adaptive_field(std::make_shared<AreaMap>(quick, orientation), step, tolerance);
}

}  // namespace rubbersheet
