// Direct summation of a radial kernel over centres, in vector code. One point takes a centre to
// each lane. A batch of points takes a point to each lane, which is quicker for a short list of
// centres.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "maps/field.h"
#include "maps/summation/kernel.h"

namespace rubbersheet {

inline constexpr std::size_t kBatch = 64;
/// A number for each point of a batch.
using BatchValues = std::array<double, kBatch>;

/// A bit for each.
using BatchMembers = std::uint64_t;

/// Points that are evaluated together, one to each lane of a vector.
struct PointBatch {
  std::size_t count = 0;
  /// Up to padded(count), the last point is repeated.
  alignas(64) BatchValues x;
  alignas(64) BatchValues y;
  /// For each point, the element of the run that it was taken from, where its result goes.
  std::array<Jet*, kBatch> owners;

  Point operator[](std::size_t i) const { return {x[i], y[i]}; }
  void set(std::size_t i, Jet* owner) {
    x[i] = owner->value.x;
    y[i] = owner->value.y;
    owners[i] = owner;
  }
  void finish(std::size_t end) {
    count = end;
    for (std::size_t i = count; i < padded(count); ++i) {
      x[i] = x[count - 1];
      y[i] = y[count - 1];
    }
  }

  BatchMembers all_members() const { return ~BatchMembers{0} >> (kBatch - count); }
  /// Those in `box` or on its edge, and perhaps some bits beyond `count`.
  BatchMembers within(const Box& box) const;
  /// The batch of these members alone. There must be at least one.
  PointBatch only(BatchMembers members) const {
    PointBatch part;
    std::size_t end = 0;
    for (; members != 0; members &= members - 1) part.set(end++, owners[std::countr_zero(members)]);
    part.finish(end);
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
    batch.finish(count);
    use(batch);
  }
}

/// x and y, and for perspective models the denominator.
inline constexpr std::size_t kChannels = 3;
using Channels = std::array<double, kChannels>;

struct Centre {
  Point place;
  Channels weight{};
};

/// Centres as columns, padded with weightless ones for vector code.
struct CentreColumns {
  std::vector<double> x;
  std::vector<double> y;
  std::array<std::vector<double>, kChannels> weight;
  /// Without the padding.
  std::size_t count = 0;

  void assign(std::span<const Centre> centres);
};

/// A sum in each channel, with its derivatives by x and by y.
struct SumAtPoint {
  Channels value{};
  Channels d_dx{};
  Channels d_dy{};
};

SumAtPoint sum_at(const Basis& basis, const CentreColumns& centres, Point p, bool with_gradient);

/// Adds the sums at each point to `channels`, of which there are two or three.
void accumulate_sums(const Basis& basis, const CentreColumns& centres, const PointBatch& batch,
                     std::span<BatchValues> channels);

/// What accumulate_sums() gave one point.
inline SumAtPoint sum_in(std::span<const BatchValues> channels, std::size_t i) {
  return {{channels[0][i], channels[1][i], channels.size() > 2 ? channels[2][i] : 0}};
}

/// The work of sum_at() with its gradient, in the units of Map::work_at().
inline double work_of_sum(const Basis& basis, std::size_t count) {
  // A power takes both a logarithm and an exponential.
  return (basis.kernel == Kernel::power ? 4.0 : 2.0) * static_cast<double>(count);
}

/// The kernel between `p` and the first `count` centres. `values` needs room for padded(count).
void kernel_row(const Basis& basis, const CentreColumns& centres, std::size_t count, Point p,
                double* values);

/// Adds one centre's first two channels at every point of the grid `xs` by `ys`. The length of
/// `xs` is a multiple of kLanes, and at most 64.
void accumulate_on_grid(const Basis& basis, const Centre& centre, std::span<const double> xs,
                        std::span<const double> ys, GridOutput out);

}  // namespace rubbersheet
