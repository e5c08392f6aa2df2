#include "maps/types/ratio_map.h"

#include "maps/map.h"
#include "maps/types/radial_sum_treecode.h"

namespace rubbersheet {

// Division magnifies the sums' errors. They are kept small enough for most of the plane, and the
// exact sums take over towards the horizon.
class RatioMap::Fast final : public Approximation {
 public:
  Fast(const MapPtr& owner, const RatioMap& map, double tolerance)
      : Approximation(owner),
        map_(map),
        tolerance_(tolerance),
        gain_(frobenius_norm(map.numerator_->affine().linear)),
        numerator_error_(tolerance * std::abs(map.plane_.at_origin) / kRoom),
        denominator_error_(numerator_error_ * std::abs(map.plane_.at_origin) /
                           (gain_ * length(Box::around(map.singular_points()).size()))),
        tree_(*map.numerator_, {numerator_error_, numerator_error_, denominator_error_},
              gain_ / numerator_error_) {}

  Point at(Point p) const override { return evaluate(p, false).value; }
  Jet jet_at(Point p) const override { return evaluate(p, true); }
  void evaluate_batch(std::span<Jet> run, bool with_jacobian) const override {
    if (with_jacobian) return Map::evaluate_batch(run, true);
    tree_.evaluate_batch(run, [this](Point p, const SumAtPoint& sum) {
      return is_accurate(p, sum) ? map_.evaluate(p, sum).value : map_.at(p);
    });
  }
  double work_at(Point p) const override {
    return tree_.work_at(p) + (is_accurate(p, tree_.sum(p, false)) ? 0 : map_.work_at(p));
  }

 private:
  // The denominator may fall by about the square root of this factor before the exact sums are
  // needed.
  static constexpr double kRoom = 32;

  bool is_accurate(Point p, const SumAtPoint& sum) const {
    const double w = map_.denominator(p, sum);
    if (w < -denominator_error_) return true;
    const double reach = distance(map_.evaluate(p, sum).value, map_.offset_);
    return numerator_error_ + reach * denominator_error_ <= tolerance_ * w;
  }

  Jet evaluate(Point p, bool with_jacobian) const {
    const SumAtPoint sum = tree_.sum(p, with_jacobian);
    return map_.evaluate(p,
                         is_accurate(p, sum) ? sum : map_.numerator_->kernel_sum(p, with_jacobian));
  }

  const RatioMap& map_;
  double tolerance_;
  double gain_;
  // The errors that the treecode is allowed.
  double numerator_error_;
  double denominator_error_;
  RadialSumTreecode tree_;
};

MapPtr RatioMap::approximation(const MapPtr& self, double tolerance) const {
  if (!RadialSumTreecode::is_worthwhile(*numerator_) || plane_.at_origin == 0) return nullptr;
  return std::make_shared<Fast>(self, *this, tolerance);
}

Jet RatioMap::evaluate(Point p, const SumAtPoint& sum) const {
  const double w = denominator(p, sum);
  // The last sliver before the horizon is too distant to compute, and too thin to see.
  constexpr double kHorizon = 1e-6;
  if (!(w > kHorizon * std::abs(plane_.at_origin))) return {kNowhere, {}};
  const Point q = (1 / w) * (numerator_->affine() * p + Point{sum.value[0], sum.value[1]});
  const Matrix2& m = numerator_->affine().linear;
  const Point dw = plane_.slope + Point{sum.d_dx[2], sum.d_dy[2]};
  return {offset_ + q,
          {(m.xx + sum.d_dx[0] - q.x * dw.x) / w, (m.xy + sum.d_dy[0] - q.x * dw.y) / w,
           (m.yx + sum.d_dx[1] - q.y * dw.x) / w, (m.yy + sum.d_dy[1] - q.y * dw.y) / w}};
}

// The inverse of the 3x3 matrix (M b; sᵀ c), by its cofactors. Dividing by the determinant keeps
// the denominator positive on the visible side.
MapPtr RatioMap::known_inverse() const {
  if (!numerator_->centres().empty()) return nullptr;
  const Matrix2& m = numerator_->affine().linear;
  const Point b = numerator_->affine() * plane_.origin;
  const Point s = plane_.slope;
  const double c = plane_.at_origin;
  const Point slope{m.yx * s.y - m.yy * s.x, m.xy * s.x - m.xx * s.y};
  const double k = 1 / (c * determinant(m) + dot(slope, b));
  const Move numerator =
      affine_through(offset_, k * Point{m.xy * b.y - m.yy * b.x, m.yx * b.x - m.xx * b.y},
                     {k * (m.yy * c - b.y * s.y), k * (b.x * s.y - m.xy * c),
                      k * (b.y * s.x - m.yx * c), k * (m.xx * c - b.x * s.x)});
  return std::make_shared<RatioMap>(std::make_shared<RadialSum>(numerator),
                                    Plane{offset_, k * determinant(m), k * slope}, plane_.origin);
}

}  // namespace rubbersheet
