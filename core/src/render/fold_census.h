#pragma once

#include <atomic>
#include <mutex>
#include <optional>

#include "maps/map.h"

namespace rubbersheet {

/// Whether a function is seen to fold. Looking builds most of a quick map's tables, so the threads
/// that first ask share that work.
class FoldCensus {
 public:
  /// `function` must outlive it.
  explicit FoldCensus(const Map& function);

  bool finds_fold() const;

 private:
  struct Part {
    std::mutex counting;
    std::optional<std::size_t> upright;
  };
  std::size_t upright_in(std::size_t part) const;

  const Map& function_;
  /// Empty if there is no telling.
  std::vector<Point> places_;
  mutable std::vector<Part> parts_;
  mutable std::atomic<std::size_t> parts_taken_ = 0;
  /// How many places are the right way up. More than there are, until that is known.
  mutable std::atomic<std::size_t> upright_ = SIZE_MAX;
};

}  // namespace rubbersheet
