#include "match/pictures/correlate.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "match/pictures/correlate_hwy.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rubbersheet::pictures::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

void correlate_block(const float* block, const float* other, std::ptrdiff_t stride, int side,
                     float weight, Window& sums) {
  const hn::CappedTag<float, 8> d;
  const auto lanes = static_cast<int>(hn::Lanes(d));
  for (int down = 0; down < kWindow; ++down) {
    hn::Vec<decltype(d)> sum[kWindow];
#pragma GCC unroll 16
    for (auto& part : sum) part = hn::Zero(d);
    for (int y = 0; y < side; ++y) {
      const float* moved = other + (y + down - kSearch) * stride - kSearch;
      for (int x = 0; x < side; x += lanes) {
        const auto own = hn::LoadU(d, block + y * stride + x);
#pragma GCC unroll 16
        for (int i = 0; i < kWindow; ++i)
          sum[i] = hn::MulAdd(own, hn::LoadU(d, moved + x + i), sum[i]);
      }
    }
#pragma GCC unroll 16
    for (int i = 0; i < kWindow; ++i)
      sums[down * kWindow + i] += weight * hn::GetLane(hn::SumOfLanes(d, sum[i]));
  }
}

void scalar_products(const Descriptor& one, const Descriptor* others, std::size_t count,
                     float* out) {
  const hn::CappedTag<float, 16> d;
  for (std::size_t k = 0; k < count; ++k) {
    auto sum = hn::Zero(d);
#pragma GCC unroll 16
    for (std::size_t i = 0; i < kDescriptorSize; i += hn::Lanes(d))
      sum = hn::MulAdd(hn::LoadU(d, &one[i]), hn::LoadU(d, &others[k][i]), sum);
    out[k] = hn::GetLane(hn::SumOfLanes(d, sum));
  }
}

}  // namespace rubbersheet::pictures::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rubbersheet::pictures {

HWY_EXPORT(correlate_block);
HWY_EXPORT(scalar_products);

void add_correlation(const float* block, const float* other, std::ptrdiff_t stride, int side,
                     float weight, Window& sums) {
  HWY_DYNAMIC_DISPATCH(correlate_block)(block, other, stride, side, weight, sums);
}

void likenesses(const Descriptor& one, const Descriptor* others, std::size_t count, float* out) {
  HWY_DYNAMIC_DISPATCH(scalar_products)(one, others, count, out);
}

}  // namespace rubbersheet::pictures
#endif
