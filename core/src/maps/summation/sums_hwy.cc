#include "maps/summation/sums.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "maps/summation/sums_hwy.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rubbersheet::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, kLanes>;
using Vector = hn::Vec<Tag>;

// Distances, kernel values and products pass through buffers this long, which stay in L1.
constexpr std::size_t kChunk = 256;
using Chunk = std::array<double, kChunk>;

HWY_INLINE void squared_distances(const CentreColumns& centres, std::size_t first,
                                  std::size_t count, Point p, double* squared) {
  const Tag d;
  for (std::size_t i = 0; i < count; i += hn::Lanes(d)) {
    const Vector dx = hn::Set(d, p.x) - hn::LoadU(d, &centres.x[first + i]);
    const Vector dy = hn::Set(d, p.y) - hn::LoadU(d, &centres.y[first + i]);
    hn::StoreU(hn::MulAdd(dx, dx, dy * dy), d, squared + i);
  }
}

HWY_INLINE double total(Vector v) { return hn::GetLane(hn::SumOfLanes(Tag(), v)); }

SumAtPoint sum_over_centres(const Basis& basis, const CentreColumns& centres, Point p,
                            bool with_gradient) {
  const Tag d;
  HWY_ALIGN Chunk squared;
  HWY_ALIGN Chunk values;
  HWY_ALIGN Chunk slopes;
  SumAtPoint sum;
  for (std::size_t first = 0; first < centres.x.size(); first += kChunk) {
    const std::size_t count = std::min(kChunk, centres.x.size() - first);
    squared_distances(centres, first, count, p, squared.data());
    basis.evaluate(squared.data(), count, values.data(), with_gradient ? slopes.data() : nullptr);
    for (std::size_t c = 0; c < kChannels && !centres.weight[c].empty(); ++c) {
      Vector value = hn::Zero(d);
      Vector d_dx = value;
      Vector d_dy = value;
      for (std::size_t i = 0; i < count; i += hn::Lanes(d)) {
        const Vector weight = hn::LoadU(d, &centres.weight[c][first + i]);
        value = hn::MulAdd(weight, hn::LoadU(d, &values[i]), value);
        if (!with_gradient) continue;
        const Vector slope = weight * hn::LoadU(d, &slopes[i]);
        d_dx = hn::MulAdd(slope, hn::Set(d, p.x) - hn::LoadU(d, &centres.x[first + i]), d_dx);
        d_dy = hn::MulAdd(slope, hn::Set(d, p.y) - hn::LoadU(d, &centres.y[first + i]), d_dy);
      }
      sum.value[c] += total(value);
      if (!with_gradient) continue;
      sum.d_dx[c] += total(d_dx);
      sum.d_dy[c] += total(d_dy);
    }
  }
  return sum;
}

void add_centres_on_batch(const Basis& basis, const CentreColumns& centres, const PointBatch& batch,
                          std::span<BatchValues> channels) {
  const Tag d;
  HWY_ALIGN std::array<double, 2 * kChunk> squared;
  HWY_ALIGN std::array<double, 2 * kChunk> values;
  const std::size_t width = padded(batch.count);
  for (std::size_t first = 0; first < centres.count; first += squared.size() / width) {
    const std::size_t count = std::min(squared.size() / width, centres.count - first);
    for (std::size_t i = 0; i < width; i += hn::Lanes(d)) {
      const Vector x = hn::LoadU(d, &batch.x[i]);
      const Vector y = hn::LoadU(d, &batch.y[i]);
      for (std::size_t k = 0; k < count; ++k) {
        const Vector dx = x - hn::Set(d, centres.x[first + k]);
        const Vector dy = y - hn::Set(d, centres.y[first + k]);
        hn::StoreU(hn::MulAdd(dx, dx, dy * dy), d, &squared[k * width + i]);
      }
    }
    basis.evaluate(squared.data(), count * width, values.data(), nullptr);
    for (std::size_t c = 0; c < channels.size() && !centres.weight[c].empty(); ++c) {
      const double* weights = &centres.weight[c][first];
      for (std::size_t i = 0; i < width; i += hn::Lanes(d)) {
        Vector sum = hn::Zero(d);
        for (std::size_t k = 0; k < count; ++k)
          sum = hn::MulAdd(hn::Set(d, weights[k]), hn::LoadU(d, &values[k * width + i]), sum);
        hn::StoreU(sum + hn::LoadU(d, &channels[c][i]), d, &channels[c][i]);
      }
    }
  }
}

BatchMembers find_within(const PointBatch& batch, const Box& box) {
  const Tag d;
  BatchMembers members = 0;
  for (std::size_t i = 0; i < batch.count; i += hn::Lanes(d)) {
    const Vector x = hn::LoadU(d, &batch.x[i]);
    const Vector y = hn::LoadU(d, &batch.y[i]);
    const auto across = hn::And(x >= hn::Set(d, box.low.x), x <= hn::Set(d, box.high.x));
    const auto down = hn::And(y >= hn::Set(d, box.low.y), y <= hn::Set(d, box.high.y));
    std::array<std::uint8_t, 8> bits{};
    hn::StoreMaskBits(d, hn::And(across, down), bits.data());
    members |= BatchMembers{bits[0]} << i;
  }
  return members;
}

void fill_kernel_row(const Basis& basis, const CentreColumns& centres, std::size_t count, Point p,
                     double* values) {
  HWY_ALIGN Chunk squared;
  for (std::size_t first = 0; first < count; first += kChunk) {
    const std::size_t chunk = std::min(kChunk, padded(count) - first);
    squared_distances(centres, first, chunk, p, squared.data());
    basis.evaluate(squared.data(), chunk, values + first, nullptr);
  }
}

void add_centre_on_grid(const Basis& basis, const Centre& centre, std::span<const double> xs,
                        std::span<const double> ys, GridOutput out) {
  const Tag d;
  HWY_ALIGN Chunk squared;
  HWY_ALIGN Chunk values;
  const std::size_t width = xs.size();
  const Vector weight_x = hn::Set(d, centre.weight[0]);
  const Vector weight_y = hn::Set(d, centre.weight[1]);
  for (std::size_t top = 0; top < ys.size(); top += kChunk / width) {
    const std::size_t rows = std::min(kChunk / width, ys.size() - top);
    for (std::size_t row = 0; row < rows; ++row) {
      const Vector dy = hn::Set(d, ys[top + row] - centre.place.y);
      for (std::size_t i = 0; i < width; i += hn::Lanes(d)) {
        const Vector dx = hn::LoadU(d, &xs[i]) - hn::Set(d, centre.place.x);
        hn::StoreU(hn::MulAdd(dx, dx, dy * dy), d, &squared[row * width + i]);
      }
    }
    basis.evaluate(squared.data(), rows * width, values.data(), nullptr);
    for (std::size_t row = 0; row < rows; ++row) {
      double* x = out.x + (top + row) * out.stride;
      double* y = out.y + (top + row) * out.stride;
      for (std::size_t i = 0; i < width; i += hn::Lanes(d)) {
        const Vector value = hn::LoadU(d, &values[row * width + i]);
        hn::StoreU(hn::MulAdd(weight_x, value, hn::LoadU(d, x + i)), d, x + i);
        hn::StoreU(hn::MulAdd(weight_y, value, hn::LoadU(d, y + i)), d, y + i);
      }
    }
  }
}

}  // namespace rubbersheet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rubbersheet {

HWY_EXPORT(sum_over_centres);
HWY_EXPORT(add_centres_on_batch);
HWY_EXPORT(find_within);
HWY_EXPORT(fill_kernel_row);
HWY_EXPORT(add_centre_on_grid);

BatchMembers PointBatch::within(const Box& box) const {
  return HWY_DYNAMIC_DISPATCH(find_within)(*this, box);
}

void CentreColumns::assign(std::span<const Centre> centres) {
  const bool has_denominator =
      std::ranges::any_of(centres, [](const Centre& c) { return c.weight[2] != 0; });
  const std::size_t size = padded(centres.size());
  count = centres.size();
  x.resize(size);
  y.resize(size);
  for (std::size_t c = 0; c < kChannels; ++c) weight[c].resize(c < 2 || has_denominator ? size : 0);
  for (std::size_t i = 0; i < size; ++i) {
    const Centre centre = i < centres.size() ? centres[i] : Centre{centres[0].place};
    x[i] = centre.place.x;
    y[i] = centre.place.y;
    for (std::size_t c = 0; c < kChannels && !weight[c].empty(); ++c) {
      weight[c][i] = centre.weight[c];
    }
  }
}

SumAtPoint sum_at(const Basis& basis, const CentreColumns& centres, Point p, bool with_gradient) {
  return HWY_DYNAMIC_DISPATCH(sum_over_centres)(basis, centres, p, with_gradient);
}

void accumulate_sums(const Basis& basis, const CentreColumns& centres, const PointBatch& batch,
                     std::span<BatchValues> channels) {
  HWY_DYNAMIC_DISPATCH(add_centres_on_batch)(basis, centres, batch, channels);
}

void kernel_row(const Basis& basis, const CentreColumns& centres, std::size_t count, Point p,
                double* values) {
  HWY_DYNAMIC_DISPATCH(fill_kernel_row)(basis, centres, count, p, values);
}

void accumulate_on_grid(const Basis& basis, const Centre& centre, std::span<const double> xs,
                        std::span<const double> ys, GridOutput out) {
  HWY_DYNAMIC_DISPATCH(add_centre_on_grid)(basis, centre, xs, ys, out);
}

}  // namespace rubbersheet
#endif
