// The plans of the tiles that were drawn last. A host that draws in chunks cuts through tiles, and
// asks for each several times: for the input that it needs, and for each part of its pixels.
#pragma once

#include <memory>

#include "render/resample/plan.h"

namespace rubbersheet {

/// One renderer's view of a least-recently-used cache. All renderers share its capacity, which
/// bounds the memory however many there are. Safe from several threads.
class PlanCache {
 public:
  /// Enough for three rows of tiles across 5000 pixels, in at most 40 MiB.
  static constexpr std::size_t kCapacity = 256;

  PlanCache() = default;
  ~PlanCache();
  PlanCache(const PlanCache&) = delete;
  PlanCache& operator=(const PlanCache&) = delete;

  /// Memory for a plan that is to be inserted. It is that of a former plan where there is one,
  /// because fresh pages would cost a tenth of the time of drawing in chunks.
  static std::shared_ptr<TilePlan> allocate();

  /// Null if it is not in the cache.
  std::shared_ptr<const TilePlan> find(const Cell& tile) const;
  void insert(const Cell& tile, std::shared_ptr<const TilePlan> plan) const;
  void erase(const Cell& tile) const;
};

}  // namespace rubbersheet
