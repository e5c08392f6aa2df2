// The weighted sums of Shepard's method, in vector code.
#include "maps/types/shepard_map.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "maps/types/shepard_sums_hwy.cc"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rubbersheet::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Within rounding of a pair's own position, its weight must dominate all others, and still not
// overflow.
constexpr double kLeastShepardSquare = 1e-26;
constexpr double kWeightOnAPair = 1e250;

template <bool kSquare, class D>
HWY_INLINE hn::Vec<D> inverse_power(D d, hn::Vec<D> square, double falloff) {
  return kSquare ? hn::Set(d, 1) / square
                 : hn::Exp(d, hn::Set(d, -falloff / 2) * hn::Log(d, square));
}

template <bool kSquare>
void add_inverse_powers(const CentreColumns& pairs, const PointBatch& batch, double falloff,
                        double unit, std::span<BatchValues> channels) {
  const hn::CappedTag<double, kLanes> d;
  const auto least_square = hn::Set(d, kLeastShepardSquare);
  const auto scale = hn::Set(d, 1 / (unit * unit));
  for (std::size_t i = 0; i < padded(batch.count); i += hn::Lanes(d)) {
    hn::Vec<decltype(d)> sums[kChannels];
#pragma GCC unroll 3
    for (std::size_t c = 0; c < kChannels; ++c) sums[c] = hn::LoadU(d, &channels[c][i]);
    for (std::size_t k = 0; k < pairs.count; ++k) {
      const auto dx = hn::LoadU(d, &batch.x[i]) - hn::Set(d, pairs.x[k]);
      const auto dy = hn::LoadU(d, &batch.y[i]) - hn::Set(d, pairs.y[k]);
      const auto square = hn::Max(scale * hn::MulAdd(dx, dx, dy * dy), least_square);
      const auto value = hn::IfThenElse(square == least_square, hn::Set(d, kWeightOnAPair),
                                        inverse_power<kSquare>(d, square, falloff));
#pragma GCC unroll 3
      for (std::size_t c = 0; c < kChannels; ++c)
        sums[c] = hn::MulAdd(hn::Set(d, pairs.weight[c][k]), value, sums[c]);
    }
#pragma GCC unroll 3
    for (std::size_t c = 0; c < kChannels; ++c) hn::StoreU(sums[c], d, &channels[c][i]);
  }
}

void add_shepard_sums(const CentreColumns& pairs, const PointBatch& batch, double falloff,
                      double unit, std::span<BatchValues> channels) {
  if (falloff == 2) return add_inverse_powers<true>(pairs, batch, falloff, unit, channels);
  add_inverse_powers<false>(pairs, batch, falloff, unit, channels);
}

template <bool kSquare, bool kGradient>
SumAtPoint inverse_powers(const CentreColumns& pairs, Point p, double falloff, double unit) {
  const hn::CappedTag<double, kLanes> d;
  const auto least_square = hn::Set(d, kLeastShepardSquare);
  const auto weight_on_a_pair = hn::Set(d, kWeightOnAPair);
  const auto scale = hn::Set(d, 1 / (unit * unit));
  hn::Vec<decltype(d)> sums[3 * kChannels];
#pragma GCC unroll 9
  for (auto& sum : sums) sum = hn::Zero(d);
  for (std::size_t i = 0; i < pairs.x.size(); i += hn::Lanes(d)) {
    const auto dx = hn::Set(d, p.x) - hn::LoadU(d, &pairs.x[i]);
    const auto dy = hn::Set(d, p.y) - hn::LoadU(d, &pairs.y[i]);
    const auto square = hn::Max(scale * hn::MulAdd(dx, dx, dy * dy), least_square);
    const auto inverse_square = hn::Set(d, 1) / square;
    const auto power = inverse_power<kSquare>(d, square, falloff);
    const auto value = hn::IfThenElse(square == least_square, weight_on_a_pair, power);
    const auto slope = hn::Set(d, -falloff) * scale * power * inverse_square;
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
HWY_EXPORT(add_shepard_sums);

void ShepardMap::accumulate(const CentreColumns& pairs, const PointBatch& batch,
                            std::span<BatchValues> channels) const {
  HWY_DYNAMIC_DISPATCH(add_shepard_sums)(pairs, batch, falloff_, unit_, channels);
}

SumAtPoint ShepardMap::sum(const CentreColumns& pairs, Point p, bool with_gradient) const {
  return HWY_DYNAMIC_DISPATCH(shepard_sum)(pairs, p, falloff_, unit_, with_gradient);
}

}  // namespace rubbersheet
#endif
