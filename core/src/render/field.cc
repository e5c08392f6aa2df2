#include "render/field.h"

#include "maps/accelerated.h"
#include "render/adaptive_field.h"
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

  Local local(Point p) const override { return area_of(map_->local(p)); }
  void carry(std::span<Local> run, bool /*with_jacobian*/) const override {
    map_->carry(run, true);
    for (Local& point : run) point = area_of(point);
  }
  double work_at(Point p) const override { return 2 * map_->work_at(p); }
  std::vector<Point> rough_points() const override { return map_->rough_points(); }

 private:
  Local area_of(const Local& there) const {
    if (!is_finite(there.value)) return {kNowhere, {}};
    return {{orientation_ * determinant(there.jacobian), 0}, {}};
  }

  MapPtr map_;
  double orientation_;
};

}  // namespace

std::unique_ptr<Field> make_field(const MapPtr& map, double step, double tolerance) {
  if (const RadialSum* sum = map->as_radial_sum())
    return make_sum_field({map, sum}, step, tolerance);
  return make_adaptive_field(accelerated(map, kMapShare * tolerance), step, tolerance);
}

std::unique_ptr<Field> make_area_field(const MapPtr& map, double orientation, double step,
                                       double tolerance) {
  // An error in position that is spread over a pixel or more makes no larger an error in slope.
  const MapPtr quick = accelerated(map, kMapShare * tolerance);
  return make_adaptive_field(std::make_shared<AreaMap>(quick, orientation), step, tolerance);
}

}  // namespace rubbersheet
