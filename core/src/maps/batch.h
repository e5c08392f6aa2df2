// Points that are evaluated together, one to each lane of a vector.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "maps/kernel.h"
#include "maps/map.h"

namespace rubbersheet {

inline constexpr std::size_t kBatch = 64;
/// A number for each point of a batch.
using BatchValues = std::array<double, kBatch>;

struct PointBatch {
  std::size_t count = 0;
  /// Up to padded(count), the last point is repeated.
  alignas(64) BatchValues x;
  alignas(64) BatchValues y;
  /// Where each came from, if it is part of a run.
  std::array<Local*, kBatch> owners;

  Point operator[](std::size_t i) const { return {x[i], y[i]}; }
  void set(std::size_t i, Local* owner) {
    x[i] = owner->value.x;
    y[i] = owner->value.y;
    owners[i] = owner;
  }
  void end_at(std::size_t end) {
    count = end;
    for (std::size_t i = count; i < padded(count); ++i) {
      x[i] = x[count - 1];
      y[i] = y[count - 1];
    }
  }
};

/// Calls `use(group, batch)` until each finite point of `run` has been in a batch whose points
/// share a group. `find_groups(batch, groups)` gives one for each point, or returns true if the
/// first serves for all.
template <class Group, class FindGroups, class Use>
void for_each_batch(std::span<Local> run, const FindGroups& find_groups, const Use& use) {
  while (!run.empty()) {
    PointBatch all;
    std::size_t count = 0;
    for (; !run.empty() && count < kBatch; run = run.subspan(1)) {
      all.set(count, &run.front());
      count += is_finite(run.front().value) ? 1 : 0;
    }
    if (count == 0) return;
    all.end_at(count);
    std::array<const Group*, kBatch> groups;
    if (find_groups(all, groups.data())) {
      use(groups[0], all);
      continue;
    }
    for (std::uint64_t waiting = ~0ULL >> (kBatch - count); waiting != 0;) {
      const Group* group = groups[std::countr_zero(waiting)];
      PointBatch batch;
      std::size_t members = 0;
      for (std::uint64_t rest = waiting; rest != 0; rest &= rest - 1) {
        const int i = std::countr_zero(rest);
        const std::uint64_t belongs = groups[i] == group ? 1 : 0;
        batch.set(members, all.owners[i]);
        members += belongs;
        waiting ^= belongs << i;
      }
      batch.end_at(members);
      use(group, batch);
    }
  }
}

template <class Use>
void for_each_batch(std::span<Local> run, const Use& use) {
  for_each_batch<void>(
      run,
      [](const PointBatch&, const void** groups) {
        *groups = nullptr;
        return true;
      },
      [&](const void*, const PointBatch& batch) { use(batch); });
}

}  // namespace rubbersheet
