// Antialiased pixels: the sampler's kernel, stretched to each one's footprint.
#include "render/resample/sample.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/resample/antialias_hwy.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rubbersheet::HWY_NAMESPACE::filtering {
namespace hn = hwy::HWY_NAMESPACE;
using Wide = hn::CappedTag<float, 16>;
using Vector = hn::Vec<Wide>;

// The sampler's kernel at a distance `t` >= 0, times any constant. It is 0 beyond its radius.
template <Sampler kSampler>
HWY_INLINE Vector stretched_kernel(Vector t) {
  const Wide d;
  const Vector inner = hn::Max(hn::Set(d, 1) - t, hn::Zero(d));
  if constexpr (kSampler == Sampler::cubic) {
    const Vector outer = hn::Max(hn::Set(d, 2) - t, hn::Zero(d));
    const Vector square = outer * outer;
    return hn::MulAdd(inner * inner, hn::NegMulAdd(hn::Set(d, 4), inner, hn::Set(d, 2)),
                      hn::MulSub(square, outer, square));
  } else if constexpr (kSampler == Sampler::lanczos) {
    // Its zeros, times a polynomial in t² that is fitted by least squares to within 2 × 10⁻⁶.
    constexpr std::array kHighestFirst{1.299458415e-09F,  -5.840118303e-08F, 1.295159388e-06F,
                                       -1.864588895e-05F, 1.817141684e-04F,  -1.097110181e-03F,
                                       3.086417530e-03F};
    const Vector s = hn::Min(t * t, hn::Set(d, 9));
    Vector rest = hn::Set(d, kHighestFirst[0]);
#pragma GCC unroll 8
    for (std::size_t i = 1; i < kHighestFirst.size(); ++i)
      rest = hn::MulAdd(rest, s, hn::Set(d, kHighestFirst[i]));
    const Vector last = hn::Set(d, 9) - s;
    return ((hn::Set(d, 1) - s) * (hn::Set(d, 4) - s)) * (last * last) * rest;
  } else {
    return inner;
  }
}

// The whole numbers within `extent` of `middle`. Both are below 1024.
struct TapRange {
  HWY_INLINE TapRange(float middle, float extent)
      : first(static_cast<int>(middle - extent + 1024) - 1023),
        last(1023 - static_cast<int>(1024 - middle - extent)) {}
  int first;
  int last;
};

// The taps of some rows that a footprint may cover, so that a slanted one costs only its own area.
HWY_INLINE void narrow_to_rows(const TilePlan& plan, int pixel, float top, float bottom, int radius,
                               TapRange& taps) {
  // Each of the kernel's axes keeps dx within a band around slope * dy, unless it lies so nearly
  // along the rows that the band is wider than any footprint.
  constexpr float kLeastFactor = 1e-3F;
  for (const auto& [by_x, by_y] :
       {std::pair(plan.xx[pixel], plan.xy[pixel]), std::pair(plan.xy[pixel], plan.yy[pixel])}) {
    if (std::abs(by_x) < kLeastFactor) continue;
    const float middle = plan.fraction_x[pixel] - by_y / by_x * (top + bottom) / 2;
    const float half =
        (static_cast<float>(radius) + std::abs(by_y) * (bottom - top) / 2) / std::abs(by_x);
    taps.first = std::max(taps.first, static_cast<int>(middle - half) - 1);
    taps.last = std::min(taps.last, static_cast<int>(middle + half) + 1);
  }
}

// A vector holds the weights of a block of taps: four rows, each of as many pixels as a vector
// holds. Without vectors a block is one tap.
constexpr int kVectorLanes = static_cast<int>(hn::MaxLanes(Wide()));
constexpr int kBlockRows = kVectorLanes == 1 ? 1 : 4;
constexpr int kBlockColumns = kVectorLanes / kBlockRows;

struct BlockLayout {
  constexpr BlockLayout() {
    for (int lane = 0; lane < kVectorLanes; ++lane) {
      const int down = lane / kBlockColumns;
      column[lane] = static_cast<float>(lane % kBlockColumns);
      row[lane] = static_cast<float>(down);
      for (int j = 0; j < kBlockRows; ++j) weight_of[j][lane] = j * kBlockColumns + lane / 4;
    }
  }
  std::array<float, kVectorLanes> column{};
  std::array<float, kVectorLanes> row{};
  /// For each row's samples, the lane of each one's weight.
  std::array<std::array<std::int32_t, kVectorLanes>, kBlockRows> weight_of{};
};
constexpr BlockLayout kBlock;

// The sum of a vector's pixels.
template <class D>
HWY_INLINE void store_sum(D d, hn::Vec<D> pixels, float* out) {
#if HWY_TARGET != HWY_SCALAR
  if constexpr (hn::MaxLanes(D()) > 4) {
    const hn::Half<D> half;
    return store_sum(half, hn::LowerHalf(half, pixels) + hn::UpperHalf(half, pixels), out);
  }
#endif
  hn::StoreU(pixels, d, out);
}

// A block reads past its footprint. If `kIgnoreNan`, a NaN there does not spoil the sum.
template <Sampler kSampler, bool kIgnoreNan>
HWY_INLINE void filter_pixel(const TilePlan& plan, int pixel, const PixelView& window, float* out) {
  const Wide d;
  constexpr int kWorthNarrowing = 16;
  const Vector xx = hn::Set(d, plan.xx[pixel]);
  const Vector xy = hn::Set(d, plan.xy[pixel]);
  const Vector yy = hn::Set(d, plan.yy[pixel]);
  const TapRange across(plan.fraction_x[pixel], plan.extent_x[pixel]);
  const TapRange down(plan.fraction_y[pixel], plan.extent_y[pixel]);
  const std::ptrdiff_t stride = window.stride();
  const float* middle = window.at(plan.column[pixel], plan.row[pixel]);
  // A sum for each row of a block, or for each channel of a lone tap.
  Vector sums[4] = {hn::Zero(d), hn::Zero(d), hn::Zero(d), hn::Zero(d)};
  Vector total = hn::Zero(d);
  for (int j = down.first; j <= down.last; j += kBlockRows) {
    const float top = static_cast<float>(j) - plan.fraction_y[pixel];
    const Vector dy = hn::LoadU(d, kBlock.row.data()) + hn::Set(d, top);
    TapRange taps = across;
    if (across.last - across.first > kWorthNarrowing)
      narrow_to_rows(plan, pixel, top, top + kBlockRows - 1, radius_of(kSampler), taps);
    Vector dx = hn::LoadU(d, kBlock.column.data()) +
                hn::Set(d, static_cast<float>(taps.first) - plan.fraction_x[pixel]);
    for (int i = taps.first; i <= taps.last;
         i += kBlockColumns, dx = dx + hn::Set(d, kBlockColumns)) {
      const Vector weights = stretched_kernel<kSampler>(hn::Abs(hn::MulAdd(xx, dx, xy * dy))) *
                             stretched_kernel<kSampler>(hn::Abs(hn::MulAdd(xy, dx, yy * dy)));
      total = total + weights;
#pragma GCC unroll 4
      for (int k = 0; k < 4; ++k) {
        // Rows past the last have no weight, and may not be in the window.
        const std::ptrdiff_t offset =
            kBlockRows == 1 ? j * stride + k : std::min(j + k, down.last) * stride;
        const Vector weight = hn::TableLookupLanes(
            weights, hn::SetTableIndices(d, kBlock.weight_of[k % kBlockRows].data()));
        Vector samples = hn::LoadU(d, middle + offset + std::ptrdiff_t{4} * i);
        if constexpr (kIgnoreNan) samples = hn::IfThenZeroElse(weight == hn::Zero(d), samples);
        sums[k] = hn::MulAdd(weight, samples, sums[k]);
      }
    }
  }
  const Vector share = hn::Set(d, 1) / hn::SumOfLanes(d, total);
  if constexpr (kBlockRows == 1) {
    for (int k = 0; k < 4; ++k) hn::StoreU(share * sums[k], d, out + k);
  } else {
    store_sum(d, share * ((sums[0] + sums[1]) + (sums[2] + sums[3])), out);
  }
}

template <Sampler kSampler>
HWY_NOINLINE void filter_ignoring_nan(const TilePlan& plan, int pixel, const PixelView& window,
                                      float* out) {
  filter_pixel<kSampler, true>(plan, pixel, window, out);
}

template <Sampler kSampler>
void filter_with(const TilePlan& plan, const Rect& part, const PixelView& window, TilePixels& out) {
  for (int row = part.y; row < part.bottom(); ++row) {
    if (!plan.row_filters[row]) continue;
    // Listed first, so that no pixel waits on a branch for the one before.
    std::array<int, kTile> columns;
    std::size_t count = 0;
    for (int column = part.x; column < part.right(); ++column) {
      columns[count] = column;
      count += plan.action[row * kTile + column] == Action::filter ? 1 : 0;
    }
    for (const int column : std::span(columns).first(count))
      filter_pixel<kSampler, false>(plan, row * kTile + column, window, out.at(column, row));
    for (const int column : std::span(columns).first(count)) {
      float* pixel = out.at(column, row);
      if (HWY_UNLIKELY(std::isnan((pixel[0] + pixel[1]) + (pixel[2] + pixel[3]))))
        filter_ignoring_nan<kSampler>(plan, row * kTile + column, window, pixel);
      limit_alpha(pixel);
    }
  }
}

void filter_part(const TilePlan& plan, const Rect& part, const PixelView& window, Sampler sampler,
                 TilePixels& out) {
  if (sampler == Sampler::cubic) return filter_with<Sampler::cubic>(plan, part, window, out);
  if (sampler == Sampler::lanczos) return filter_with<Sampler::lanczos>(plan, part, window, out);
  filter_with<Sampler::linear>(plan, part, window, out);
}

}  // namespace rubbersheet::HWY_NAMESPACE::filtering

namespace rubbersheet::HWY_NAMESPACE {
using filtering::filter_part;
}  // namespace rubbersheet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rubbersheet {

HWY_EXPORT(filter_part);

void filter_tile(const TilePlan& plan, const Rect& part, const PixelView& window, Sampler sampler,
                 TilePixels& out) {
  HWY_DYNAMIC_DISPATCH(filter_part)(plan, part, window, sampler, out);
}

}  // namespace rubbersheet
#endif
