#include "maps/types/continued_map.h"

namespace rubbersheet {
namespace {

// A coordinate, which saturates smoothly outside its range, and its derivative.
std::pair<double, double> soft_clamp(double x, double low, double high) {
  const double width = kEasingShare / 3 * (high - low);
  const double inside = std::clamp(x, low, high);
  const double beyond = std::tanh((x - inside) / width);
  return {inside + width * beyond, 1 - beyond * beyond};
}

class ContinuedMap final : public Map {
 public:
  ContinuedMap(MapPtr map, const Box& box, const Matrix2& slope)
      : map_(std::move(map)), box_(box), slope_(slope) {}

  Jet jet_at(Point p) const override {
    if (box_.contains(p)) return map_->jet_at(p);
    const auto [x, across] = soft_clamp(p.x, box_.low.x, box_.high.x);
    const auto [y, down] = soft_clamp(p.y, box_.low.y, box_.high.y);
    const auto [value, own] = map_->jet_at({x, y});
    return {value + slope_ * (p - Point{x, y}),
            {std::lerp(slope_.xx, own.xx, across), std::lerp(slope_.xy, own.xy, down),
             std::lerp(slope_.yx, own.yx, across), std::lerp(slope_.yy, own.yy, down)}};
  }
  double work_at(Point p) const override { return kWorkOfACall + map_->work_at(p); }

 private:
  MapPtr map_;
  Box box_;
  Matrix2 slope_;
};

}  // namespace

MapPtr continued_beyond(MapPtr map, const Box& box, const Matrix2& slope) {
  return std::make_shared<ContinuedMap>(std::move(map), box, slope);
}

}  // namespace rubbersheet
