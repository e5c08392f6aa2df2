// A cache of the input, for warps that shrink or repeat it so much that tiles overlap widely.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>

#include "render/resample/plan.h"
#include "render/resample/window.h"

namespace rubbersheet {

/// A copy of the input with a border of abyss, filled block by block as it is needed, for renders
/// that would otherwise read the same input over and over. One render's threads share it. Pixels
/// come out the same with it and without.
class InputCache {
 public:
  /// False for an input that would take too much memory.
  static bool can_hold(const Rect& input);

  InputCache(const PixelSource& source, const Sampling& sampling);

  const PixelSource& source() const { return source_; }
  /// Counts a window that a tile has to read on its own. True once the cache would be cheaper.
  bool replaces(const Rect& window);
  /// Moves the positions in `part` of the plan to equal ones in the cache, and loads what they
  /// read.
  PixelView serve(TilePlan& plan, const Rect& part, Window& scratch);

 private:
  void load(const Rect& reads, Window& scratch);

  const PixelSource& source_;
  const Sampling& sampling_;
  Rect area_;
  std::atomic<std::int64_t> read_so_far_ = 0;
  std::once_flag allocated_;
  struct Release {
    void operator()(float* floats) const { ::operator delete(floats); }
  };
  /// Not cleared, so that the system provides only the pages that get used.
  std::unique_ptr<float, Release> floats_;
  struct Block {
    std::atomic<bool> loaded = false;
    std::mutex loading;
  };
  std::vector<Block> blocks_;
};

}  // namespace rubbersheet
