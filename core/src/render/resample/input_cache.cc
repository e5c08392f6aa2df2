#include "render/resample/input_cache.h"

namespace rubbersheet {
namespace {

// Large enough that a host's cost for each read is small beside the copying.
constexpr int kCacheBlock = 128;
// A position may lie a footprint's reach outside the input, and read as far again.
constexpr int kCacheBorder = 2 * kLongestReach + Window::kSlack;

Rect cached_area(const Rect& input) {
  const auto side = [](int size) {
    return (size + 2 * kCacheBorder + kCacheBlock - 1) / kCacheBlock * kCacheBlock;
  };
  return {input.x - kCacheBorder, input.y - kCacheBorder, side(input.width), side(input.height)};
}

// A position on one axis that reads the same pixels as `i`, within reach of the input.
int brought_near(int i, int start, int size, Abyss abyss) {
  if (abyss == Abyss::loop) return start + ((i - start) % size + size) % size;
  return std::clamp(i, start - kLongestReach, start + size - 1 + kLongestReach);
}

}  // namespace

bool InputCache::can_hold(const Rect& input) {
  // 768 MiB, which is half of what a job may take.
  constexpr double kMostPixels = 48 << 20;
  const Rect area = cached_area(input);
  return !input.empty() && 1.0 * area.width * area.height <= kMostPixels;
}

InputCache::InputCache(const PixelSource& source, const Sampling& sampling)
    : source_(source), sampling_(sampling), area_(cached_area(sampling.input)) {}

bool InputCache::replaces(const Rect& window) {
  // What a call to the host costs, in pixels copied.
  constexpr std::int64_t kCallInPixels = 1000;
  // A plain reduction reads each pixel up to about this often, and should not pay for a copy.
  // A loop goes on to read it without end.
  const std::int64_t usual = sampling_.abyss == Abyss::loop ? 1 : 3;
  const std::int64_t total = read_so_far_ +=
      std::int64_t{window.width} * window.height + kCallInPixels;
  return can_hold(sampling_.input) && total > usual * area_.width * area_.height;
}

PixelView InputCache::serve(TilePlan& plan, const Rect& part, Window& scratch) {
  std::call_once(allocated_, [this] {
    const std::size_t pixels = static_cast<std::size_t>(area_.width) * area_.height;
    floats_.reset(static_cast<float*>(::operator new(pixels * sizeof(Colour))));
    blocks_ = std::vector<Block>(pixels / kCacheBlock / kCacheBlock);
  });
  const Rect& input = sampling_.input;
  const int radius = radius_of(sampling_.sampler);
  for (int row = part.y; row < part.bottom(); ++row) {
    for (int i = row * kTile + part.x; i < row * kTile + part.right(); ++i) {
      if (plan.action[i] == Action::blank) continue;
      const int x = plan.column[i] =
          brought_near(plan.column[i], input.x, input.width, sampling_.abyss);
      const int y = plan.row[i] = brought_near(plan.row[i], input.y, input.height, sampling_.abyss);
      const bool filters = plan.action[i] == Action::filter;
      const int reach_x = filters ? static_cast<int>(std::ceil(plan.extent_x[i])) : radius;
      const int reach_y = filters ? static_cast<int>(std::ceil(plan.extent_y[i])) : radius;
      load({x - reach_x + 1, y - reach_y + 1, 2 * reach_x + int{Window::kSlack}, 2 * reach_y},
           scratch);
    }
  }
  return {floats_.get(), area_};
}

void InputCache::load(const Rect& reads, Window& scratch) {
  const int left = reads.x - area_.x;
  const int top = reads.y - area_.y;
  for (int row = top / kCacheBlock; row * kCacheBlock < top + reads.height; ++row) {
    for (int column = left / kCacheBlock; column * kCacheBlock < left + reads.width; ++column) {
      Block& block = blocks_[row * (area_.width / kCacheBlock) + column];
      if (block.loaded.load(std::memory_order_acquire)) continue;
      const std::lock_guard lock(block.loading);
      if (block.loaded) continue;
      const Rect area{area_.x + column * kCacheBlock, area_.y + row * kCacheBlock, kCacheBlock,
                      kCacheBlock};
      scratch.load(area, source_, sampling_.input, sampling_.abyss);
      for (int y = area.y; y < area.bottom(); ++y) {
        const std::ptrdiff_t first = std::ptrdiff_t{y - area_.y} * area_.width + (area.x - area_.x);
        std::copy_n(scratch.view().at(area.x, y), 4 * kCacheBlock, floats_.get() + 4 * first);
      }
      block.loaded.store(true, std::memory_order_release);
    }
  }
}

}  // namespace rubbersheet
