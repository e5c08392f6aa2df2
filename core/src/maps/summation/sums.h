// Sums of a kernel over centres, in vector code.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "maps/summation/batch.h"

namespace rubbersheet {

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

struct SumAtPoint {
  Channels value{};
  Channels d_dx{};
  Channels d_dy{};
};

SumAtPoint sum_at(const Basis& basis, const CentreColumns& centres, Point p, bool with_gradient);

/// Adds the sums at each point to `channels`, of which there are two or three.
void add_on_batch(const Basis& basis, const CentreColumns& centres, const PointBatch& batch,
                  std::span<BatchValues> channels);

/// What add_on_batch() gave one point.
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
void add_on_grid(const Basis& basis, const Centre& centre, std::span<const double> xs,
                 std::span<const double> ys, GridOutput out);

}  // namespace rubbersheet
