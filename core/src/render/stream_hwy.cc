#include "render/stream.h"

#include <hwy/cache_control.h>

#include <algorithm>
#include <cstdint>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/stream_hwy.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rubbersheet::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

void stream_floats(FloatRows<const float> from, FloatRows<float> to, std::size_t length, int rows) {
  constexpr std::size_t kLine = 16;
  constexpr int kAhead = 6;
  const hn::CappedTag<float, kLine> d;
  for (int row = 0; row < rows; ++row, from.first += from.stride, to.first += to.stride) {
    // Only whole cache lines gain.
    const std::size_t start =
        std::min(length, -(reinterpret_cast<std::uintptr_t>(to.first) / sizeof(float)) % kLine);
    const std::size_t end = length - (length - start) % kLine;
    if (row + kAhead < rows) {
      hwy::Prefetch(to.first + kAhead * to.stride);
      hwy::Prefetch(to.first + kAhead * to.stride + length - 1);
    }
    std::copy_n(from.first, start, to.first);
    for (std::size_t i = start; i < end; i += hn::Lanes(d))
      hn::Stream(hn::LoadU(d, from.first + i), d, to.first + i);
    std::copy_n(from.first + end, length - end, to.first + end);
  }
  hwy::FlushStream();
}

}  // namespace rubbersheet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rubbersheet {

HWY_EXPORT(stream_floats);

void stream_rows(FloatRows<const float> from, FloatRows<float> to, std::size_t length, int rows) {
  HWY_DYNAMIC_DISPATCH(stream_floats)(from, to, length, rows);
}

}  // namespace rubbersheet
#endif
