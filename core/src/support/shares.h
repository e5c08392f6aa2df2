#pragma once

#include <atomic>
#include <vector>

namespace rubbersheet {

/// Hands out the numbers below `count`, each once. Every worker begins with its own stretch of
/// them, and then helps the others.
class Shares {
 public:
  Shares(std::size_t count, std::size_t workers) : taken_(count), workers_(workers) {}

  /// Safe from several threads. To be called `count` times in all.
  std::size_t take(std::size_t worker) {
    const std::size_t count = taken_.size();
    const std::size_t first = worker * count / workers_;
    const std::size_t own = (worker + 1) * count / workers_ - first;
    for (std::size_t i = 0;; ++i) {
      // Others' stretches are taken from the far end.
      const std::size_t number = (i < own ? first + i : first + count - 1 - (i - own)) % count;
      if (!taken_[number].load(std::memory_order_relaxed) && !taken_[number].exchange(true))
        return number;
    }
  }

 private:
  std::vector<std::atomic<bool>> taken_;
  std::size_t workers_;
};

}  // namespace rubbersheet
