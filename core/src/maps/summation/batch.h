// Points that are evaluated together, one to each lane of a vector.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "maps/map.h"
#include "maps/summation/kernel.h"

namespace rubbersheet {

inline constexpr std::size_t kBatch = 64;
/// A number for each point of a batch.
using BatchValues = std::array<double, kBatch>;

/// A bit for each.
using BatchMembers = std::uint64_t;

struct PointBatch {
  std::size_t count = 0;
  /// Up to padded(count), the last point is repeated.
  alignas(64) BatchValues x;
  alignas(64) BatchValues y;
  /// Where each came from, if it is part of a run.
  std::array<Jet*, kBatch> owners;

  Point operator[](std::size_t i) const { return {x[i], y[i]}; }
  void set(std::size_t i, Jet* owner) {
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

  BatchMembers everyone() const { return ~BatchMembers{0} >> (kBatch - count); }
  /// Those in `box` or on its edge, and perhaps some bits beyond `count`.
  BatchMembers within(const Box& box) const;
  /// There must be at least one.
  PointBatch only(BatchMembers members) const {
    PointBatch part;
    std::size_t end = 0;
    for (; members != 0; members &= members - 1) part.set(end++, owners[std::countr_zero(members)]);
    part.end_at(end);
    return part;
  }
};

/// Calls `use(batch)` until each finite point of `run` has been in one.
template <class Use>
void for_each_batch(std::span<Jet> run, const Use& use) {
  while (!run.empty()) {
    PointBatch batch;
    std::size_t count = 0;
    for (; !run.empty() && count < kBatch; run = run.subspan(1)) {
      batch.set(count, &run.front());
      count += is_finite(run.front().value) ? 1 : 0;
    }
    if (count == 0) return;
    batch.end_at(count);
    use(batch);
  }
}

}  // namespace rubbersheet
