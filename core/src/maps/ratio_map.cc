#include "maps/ratio_map.h"

namespace rubbersheet {

Local RatioMap::evaluate(Point p, bool with_jacobian) const {
  const SumAtPoint sum = numerator_->kernel_sum(p, with_jacobian);
  const double w = denominator(p, sum);
  // The last sliver before the horizon is too distant to compute, and too thin to see.
  constexpr double kHorizon = 1e-6;
  if (!(w > kHorizon * std::abs(plane_.at_origin))) return {kNowhere, {}};
  const Point q = (1 / w) * (numerator_->affine()(p) + Point{sum.value[0], sum.value[1]});
  const Matrix2& m = numerator_->affine().matrix;
  const Point dw = plane_.slope + Point{sum.d_dx[2], sum.d_dy[2]};
  return {offset_ + q,
          {(m.xx + sum.d_dx[0] - q.x * dw.x) / w, (m.xy + sum.d_dy[0] - q.x * dw.y) / w,
           (m.yx + sum.d_dx[1] - q.y * dw.x) / w, (m.yy + sum.d_dy[1] - q.y * dw.y) / w}};
}

// The inverse of the 3x3 matrix (M b; sᵀ c), by its cofactors. Dividing by the determinant keeps
// the denominator positive on the visible side.
MapPtr RatioMap::own_inverse() const {
  if (!numerator_->centres().empty()) return nullptr;
  const Matrix2& m = numerator_->affine().matrix;
  const Point b = numerator_->affine().image;
  const Point s = plane_.slope;
  const double c = plane_.at_origin;
  const Point slope{m.yx * s.y - m.yy * s.x, m.xy * s.x - m.xx * s.y};
  const double k = 1 / (c * determinant(m) + dot(slope, b));
  const Affine numerator{offset_,
                         k * Point{m.xy * b.y - m.yy * b.x, m.yx * b.x - m.xx * b.y},
                         {k * (m.yy * c - b.y * s.y), k * (b.x * s.y - m.xy * c),
                          k * (b.y * s.x - m.yx * c), k * (m.xx * c - b.x * s.x)}};
  return std::make_shared<RatioMap>(std::make_shared<RadialSum>(numerator),
                                    Plane{k * determinant(m), k * slope},
                                    numerator_->affine().origin);
}

}  // namespace rubbersheet
