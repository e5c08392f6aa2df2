// MemoryImage. A large one is written past the processor's caches, which saves over a tenth of the
// time of a plain warp.
#include "rubbersheet/render.h"

#include <hwy/cache_control.h>

#include <algorithm>
#include <cstdint>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/memory_image_hwy.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rubbersheet::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Copies rows with non-temporal stores, which spare reading what is about to be overwritten.
void stream_rows(const float* from, std::size_t from_stride, float* to, std::size_t to_stride,
                 std::size_t length, int rows) {
  constexpr std::size_t kLine = 16;
  constexpr int kAhead = 6;
  const hn::CappedTag<float, kLine> d;
  for (int row = 0; row < rows; ++row, from += from_stride, to += to_stride) {
    // Only whole cache lines gain.
    const std::size_t start =
        std::min(length, -(reinterpret_cast<std::uintptr_t>(to) / sizeof(float)) % kLine);
    const std::size_t end = length - (length - start) % kLine;
    if (row + kAhead < rows) {
      hwy::Prefetch(to + kAhead * to_stride);
      hwy::Prefetch(to + kAhead * to_stride + length - 1);
    }
    std::copy_n(from, start, to);
    for (std::size_t i = start; i < end; i += hn::Lanes(d))
      hn::Stream(hn::LoadU(d, from + i), d, to + i);
    std::copy_n(from + end, length - end, to + end);
  }
  hwy::FlushStream();
}

}  // namespace rubbersheet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rubbersheet {

HWY_EXPORT(stream_rows);

namespace {

// A tile's rows are too short and too far apart for the processor's own prefetching.
constexpr int kRowsAhead = 3;

void prefetch_pixels(const float* pixels, int count) {
  constexpr std::ptrdiff_t kFloatsInALine = 16;
  constexpr std::ptrdiff_t kMostFloats = 512;
  for (std::ptrdiff_t i = 0; i < std::min(kMostFloats, std::ptrdiff_t{4} * count);
       i += kFloatsInALine)
    hwy::Prefetch(pixels + i);
}

}  // namespace

float* MemoryImage::at(int x, int y) const {
  return pixels_ + 4 * (std::ptrdiff_t{y - rect_.y} * rect_.width + (x - rect_.x));
}

void MemoryImage::read(const Rect& area, float* pixels, std::size_t stride) const {
  for (int row = 0; row < area.height; ++row) {
    if (row + kRowsAhead < area.height)
      prefetch_pixels(at(area.x, area.y + row + kRowsAhead), area.width);
    std::copy_n(at(area.x, area.y + row), 4 * area.width, pixels + 4 * stride * row);
  }
}

void MemoryImage::write(const RenderedBlock& block) {
  const Rect area = intersection(block.area, rect_);
  if (area.empty()) return;
  const float* row =
      block.pixels + 4 * (block.stride * (area.y - block.area.y) + (area.x - block.area.x));
  // 32 MiB. Whoever reads a larger image next will not find it in the cache anyway.
  constexpr double kLargeImage = 2 << 20;
  if (1.0 * rect_.width * rect_.height > kLargeImage) {
    return HWY_DYNAMIC_DISPATCH(stream_rows)(row, 4 * block.stride, at(area.x, area.y),
                                             std::size_t{4} * rect_.width,
                                             std::size_t{4} * area.width, area.height);
  }
  for (int y = area.y; y < area.bottom(); ++y, row += 4 * block.stride) {
    if (y + kRowsAhead < area.bottom()) prefetch_pixels(at(area.x, y + kRowsAhead), area.width);
    std::copy_n(row, 4 * area.width, at(area.x, y));
  }
}

}  // namespace rubbersheet
#endif
