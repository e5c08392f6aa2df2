// A host that draws in chunks asks about a tile, and then for its pixels, several times over. So
// the latest plans are kept. All renderers share the room, which bounds it however many there are.
#pragma once

#include "render/plan.h"

namespace rubbersheet {

/// One renderer's part of the room. Safe from several threads.
class KeptPlans {
 public:
  /// Enough for three rows of tiles across 5000 pixels, in at most 40 MiB.
  static constexpr std::size_t kMost = 256;

  KeptPlans() = default;
  ~KeptPlans();
  KeptPlans(const KeptPlans&) = delete;
  KeptPlans& operator=(const KeptPlans&) = delete;

  /// Null if it is not kept.
  std::shared_ptr<const TilePlan> find(const Cell& tile) const;
  /// Memory for a plan that is to be kept.
  static std::shared_ptr<TilePlan> make_room();
  void keep(const Cell& tile, std::shared_ptr<TilePlan> plan) const;
  /// Its memory serves the next, while it is still in the processor's cache.
  void forget(const Cell& tile) const;
};

}  // namespace rubbersheet
