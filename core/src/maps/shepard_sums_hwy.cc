#include "maps/shepard_map.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "maps/shepard_sums_hwy.cc"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rubbersheet::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <bool kSquare, bool kGradient>
SumAtPoint inverse_powers(const CentreColumns& pairs, Point p, double falloff, double unit) {
  const hn::CappedTag<double, kLanes> d;
  // Within rounding of a pair, its weight beats all others, and still cannot overflow.
  const auto on_it = hn::Set(d, 1e-26);
  const auto overwhelming = hn::Set(d, 1e250);
  const auto scale = hn::Set(d, 1 / (unit * unit));
  hn::Vec<decltype(d)> sums[3 * kChannels];
#pragma GCC unroll 9
  for (auto& sum : sums) sum = hn::Zero(d);
  for (std::size_t i = 0; i < pairs.x.size(); i += hn::Lanes(d)) {
    const auto dx = hn::Set(d, p.x) - hn::LoadU(d, &pairs.x[i]);
    const auto dy = hn::Set(d, p.y) - hn::LoadU(d, &pairs.y[i]);
    const auto square = hn::Max(scale * hn::MulAdd(dx, dx, dy * dy), on_it);
    const auto closeness = hn::Set(d, 1) / square;
    const auto power =
        kSquare ? closeness : hn::Exp(d, hn::Set(d, -falloff / 2) * hn::Log(d, square));
    const auto value = hn::IfThenElse(square == on_it, overwhelming, power);
    const auto slope = hn::Set(d, -falloff) * scale * power * closeness;
#pragma GCC unroll 3
    for (std::size_t c = 0; c < kChannels; ++c) {
      const auto weight = hn::LoadU(d, &pairs.weight[c][i]);
      sums[c] = hn::MulAdd(weight, value, sums[c]);
      if (!kGradient) continue;
      sums[kChannels + c] = hn::MulAdd(weight * slope, dx, sums[kChannels + c]);
      sums[2 * kChannels + c] = hn::MulAdd(weight * slope, dy, sums[2 * kChannels + c]);
    }
  }
  SumAtPoint total;
#pragma GCC unroll 3
  for (std::size_t c = 0; c < kChannels; ++c) {
    total.value[c] = hn::GetLane(hn::SumOfLanes(d, sums[c]));
    if (!kGradient) continue;
    total.d_dx[c] = hn::GetLane(hn::SumOfLanes(d, sums[kChannels + c]));
    total.d_dy[c] = hn::GetLane(hn::SumOfLanes(d, sums[2 * kChannels + c]));
  }
  return total;
}

SumAtPoint shepard_sum(const CentreColumns& pairs, Point p, double falloff, double unit,
                       bool with_gradient) {
  if (falloff == 2) {
    return with_gradient ? inverse_powers<true, true>(pairs, p, falloff, unit)
                         : inverse_powers<true, false>(pairs, p, falloff, unit);
  }
  return with_gradient ? inverse_powers<false, true>(pairs, p, falloff, unit)
                       : inverse_powers<false, false>(pairs, p, falloff, unit);
}

}  // namespace rubbersheet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rubbersheet {

HWY_EXPORT(shepard_sum);

SumAtPoint ShepardMap::sum(const CentreColumns& pairs, Point p, bool with_gradient) const {
  return HWY_DYNAMIC_DISPATCH(shepard_sum)(pairs, p, falloff_, unit_, with_gradient);
}

}  // namespace rubbersheet
#endif
