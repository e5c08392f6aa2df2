#include <hwy/cache_control.h>

#include "render/stream.h"
#include "rubbersheet/render.h"

namespace rubbersheet {
namespace {

// A tile's rows are too short and too far apart for the processor to foresee.
constexpr int kRowsAhead = 3;

void ask_for(const float* pixels, int count) {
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
    if (row + kRowsAhead < area.height) ask_for(at(area.x, area.y + row + kRowsAhead), area.width);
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
    return stream_rows({row, 4 * block.stride}, {at(area.x, area.y), std::size_t{4} * rect_.width},
                       std::size_t{4} * area.width, area.height);
  }
  for (int y = area.y; y < area.bottom(); ++y, row += 4 * block.stride) {
    if (y + kRowsAhead < area.bottom()) ask_for(at(area.x, y + kRowsAhead), area.width);
    std::copy_n(row, 4 * area.width, at(area.x, y));
  }
}

}  // namespace rubbersheet
