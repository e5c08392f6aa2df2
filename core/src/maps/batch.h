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
  void pad() {
    for (std::size_t i = count; i < padded(count); ++i) {
      x[i] = x[count - 1];
      y[i] = y[count - 1];
    }
  }
};

/// Calls `use(group, batch)` until each finite point of `run` has been in a batch whose points
/// share a group. `find_groups(points, groups)` gives one for each of at most kBatch points.
template <class Group, class FindGroups, class Use>
void for_each_batch(std::span<Local> run, const FindGroups& find_groups, const Use& use) {
  for (; !run.empty(); run = run.subspan(std::min(kBatch, run.size()))) {
    const std::span<Local> points = run.first(std::min(kBatch, run.size()));
    std::array<const Group*, kBatch> groups{};
    find_groups(points, groups.data());
    std::uint64_t waiting = 0;
    for (std::size_t i = 0; i < points.size(); ++i)
      waiting |= (is_finite(points[i].value) ? 1ULL : 0) << i;
    while (waiting != 0) {
      const Group* group = groups[std::countr_zero(waiting)];
      std::uint64_t members = 0;
      for (std::size_t i = 0; i < points.size(); ++i)
        members |= (groups[i] == group ? 1ULL : 0) << i;
      members &= waiting;
      waiting &= ~members;
      PointBatch batch;
      std::size_t count = 0;
      for (; members != 0; members &= members - 1, ++count) {
        Local& point = points[std::countr_zero(members)];
        batch.x[count] = point.value.x;
        batch.y[count] = point.value.y;
        batch.owners[count] = &point;
      }
      batch.count = count;
      batch.pad();
      use(group, batch);
    }
  }
}

template <class Use>
void for_each_batch(std::span<Local> run, const Use& use) {
  for_each_batch<void>(
      run, [](std::span<const Local>, const void**) {},
      [&](const void*, const PointBatch& batch) { use(batch); });
}

}  // namespace rubbersheet
