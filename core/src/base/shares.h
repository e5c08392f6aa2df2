#pragma once

#include <algorithm>
#include <atomic>
#include <numeric>
#include <span>
#include <vector>

namespace rubbersheet {

/// Hands out the number of each of `sizes` once. Every worker begins with its own stretch of them,
/// and then helps the others. The largest of a stretch go first, so that the workers end together.
class Shares {
 public:
  Shares(std::span<const int> sizes, std::size_t workers)
      : order_(sizes.size()), taken_(sizes.size()), workers_(workers) {
    std::iota(order_.begin(), order_.end(), 0);
    for (std::size_t worker = 0; worker < workers; ++worker) {
      std::ranges::sort(
          std::span(order_).subspan(first_of(worker), first_of(worker + 1) - first_of(worker)), {},
          [&](std::size_t number) { return std::pair(-sizes[number], number); });
    }
  }

  /// Safe from several threads. To be called once for each size.
  std::size_t take(std::size_t worker) {
    const std::size_t count = taken_.size();
    const std::size_t first = first_of(worker);
    const std::size_t own = first_of(worker + 1) - first;
    for (std::size_t i = 0;; ++i) {
      // Others' stretches are taken from the far end.
      const std::size_t turn = (i < own ? first + i : first + count - 1 - (i - own)) % count;
      if (!taken_[turn].load(std::memory_order_relaxed) && !taken_[turn].exchange(true))
        return order_[turn];
    }
  }

 private:
  std::size_t first_of(std::size_t worker) const { return worker * order_.size() / workers_; }

  std::vector<std::size_t> order_;
  std::vector<std::atomic<bool>> taken_;
  std::size_t workers_;
};

}  // namespace rubbersheet
