#include <cstring>
#include <numbers>

#include "render/sample.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/sample_hwy.cc"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rubbersheet::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using Wide = hn::CappedTag<float, 16>;
// Most footprints are no more than eight pixels across.
using Taps = hn::CappedTag<float, 8>;
using OnePixel = hn::CappedTag<float, 4>;

// The sampler's kernel at a distance `t` >= 0. It is exactly 0 beyond its radius.
template <Sampler kSampler, class D>
HWY_INLINE hn::Vec<D> kernel(D d, hn::Vec<D> t) {
  const auto one = hn::Set(d, 1);
  const auto within = t < hn::Set(d, radius_of(kSampler));
  if constexpr (kSampler == Sampler::cubic) {  // Catmull-Rom
    const auto inner = hn::MulAdd(hn::MulSub(hn::Set(d, 1.5F), t, hn::Set(d, 2.5F)), t * t, one);
    const auto beyond = t - hn::Set(d, 2);
    const auto outer = hn::Set(d, 0.5F) * (one - t) * beyond * beyond;
    return hn::IfThenElseZero(within, hn::IfThenElse(t < one, inner, outer));
  } else if constexpr (kSampler == Sampler::lanczos) {
    // With a = pi t / 3, sin 3a = sin a (3 - 4 sin² a).
    const auto a =
        hn::Clamp(t, hn::Set(d, 1e-6F), hn::Set(d, 3)) * hn::Set(d, std::numbers::pi_v<float> / 3);
    const auto sine = hn::Sin(d, a);
    const auto sinc = sine / a;
    return hn::IfThenElseZero(within,
                              sinc * sinc * hn::NegMulAdd(hn::Set(d, 4.0F / 3), sine * sine, one));
  } else {
    return hn::IfThenElseZero(within, one - t);
  }
}

// For each tap, its weight at each pixel of one tile row. A pixel's weights add up to 1.
template <Sampler kSampler>
struct RowWeights {
  static constexpr int kRadius = radius_of(kSampler);
  static constexpr int kTaps = 2 * kRadius;

  HWY_INLINE void compute(const float* fractions, int begin, int end) {
    const Wide d;
    const int lanes = static_cast<int>(hn::Lanes(d));
    for (int i = begin / lanes * lanes; i < end; i += lanes) {
      const auto fraction = hn::LoadU(d, fractions + i);
      auto sum = hn::Zero(d);
      for (int tap = 0; tap < kTaps; ++tap) {
        const auto offset = hn::Set(d, static_cast<float>(tap - kRadius + 1));
        const auto weight = kernel<kSampler>(d, hn::Abs(fraction - offset));
        hn::StoreU(weight, d, &at[tap][i]);
        sum = sum + weight;
      }
      if constexpr (kSampler == Sampler::lanczos) {
        for (auto& tap : at) hn::StoreU(hn::LoadU(d, &tap[i]) / sum, d, &tap[i]);
      }
    }
  }

  alignas(64) std::array<std::array<float, kTile>, kTaps> at;
};

template <Sampler kSampler>
HWY_INLINE void interpolate(const float* corner, std::ptrdiff_t stride,
                            const RowWeights<kSampler>& across, const RowWeights<kSampler>& down,
                            int column, float* out) {
  const OnePixel d;
  constexpr std::ptrdiff_t kTaps = RowWeights<kSampler>::kTaps;
  for (std::size_t channel = 0; channel < 4; channel += hn::Lanes(d)) {
    auto sum = hn::Zero(d);
#pragma GCC unroll 6
    for (std::ptrdiff_t j = 0; j < kTaps; ++j) {
      const float* row = corner + j * stride + channel;
      auto row_sum = hn::Set(d, across.at[0][column]) * hn::LoadU(d, row);
#pragma GCC unroll 6
      for (std::ptrdiff_t i = 1; i < kTaps; ++i) {
        row_sum = hn::MulAdd(hn::Set(d, across.at[i][column]), hn::LoadU(d, row + 4 * i), row_sum);
      }
      sum = hn::MulAdd(hn::Set(d, down.at[j][column]), row_sum, sum);
    }
    hn::StoreU(sum, d, out + channel);
  }
}

// The same kernel where it is needed thousands of times for a pixel, and only within its radius.
template <Sampler kSampler, class D>
HWY_INLINE hn::Vec<D> quick_kernel(D d, hn::Vec<D> t) {
  if constexpr (kSampler == Sampler::lanczos) {
    // Its zeros, times a polynomial in t² that is fitted by least squares to within 2 × 10⁻⁶.
    constexpr std::array kHighestFirst{1.299458415e-09F,  -5.840118303e-08F, 1.295159388e-06F,
                                       -1.864588895e-05F, 1.817141684e-04F,  -1.097110181e-03F,
                                       3.086417530e-03F};
    const auto s = t * t;
    auto rest = hn::Set(d, kHighestFirst[0]);
#pragma GCC unroll 8
    for (std::size_t i = 1; i < kHighestFirst.size(); ++i)
      rest = hn::MulAdd(rest, s, hn::Set(d, kHighestFirst[i]));
    const auto last = hn::Set(d, 9) - s;
    return ((hn::Set(d, 1) - s) * (hn::Set(d, 4) - s)) * (last * last) * rest;
  } else {
    return kernel<kSampler>(d, t);
  }
}

// The taps of one row that a footprint may cover, so that a slanted one costs only its own area.
class RowSpans {
 public:
  HWY_INLINE RowSpans(const Footprint& f, float fraction_x, int radius)
      : fraction_x_(fraction_x), reach_(static_cast<float>(f.reach_x)) {
    // Each of the kernel's axes keeps dx within a band around slope * dy, unless it lies so nearly
    // along the rows that the band is wider than any footprint.
    constexpr float kLeastFactor = 1e-5F;
    const auto band = [&](float by_x, float by_y) {
      if (std::abs(by_x) < kLeastFactor) return Band{0, 2 * kLongestReach};
      return Band{-by_y / by_x, static_cast<float>(radius) / std::abs(by_x)};
    };
    bands_ = {band(f.xx, f.xy), band(f.xy, f.yy)};
  }

  // The first tap and the last.
  HWY_INLINE std::pair<int, int> at(float dy) const {
    float low = 1 - reach_;
    float high = reach_;
    for (const Band& band : bands_) {
      low = std::max(low, fraction_x_ + band.slope * dy - band.half_width);
      high = std::min(high, fraction_x_ + band.slope * dy + band.half_width);
    }
    return {static_cast<int>(std::ceil(low)), static_cast<int>(std::floor(high))};
  }

 private:
  struct Band {
    float slope;
    float half_width;
  };
  std::array<Band, 2> bands_{};
  float fraction_x_;
  float reach_;
};

template <Sampler kSampler, class D>
HWY_NOINLINE void filter(const TilePlan& plan, int pixel, const PixelView& window, float* out) {
  const D d;
  using Vector = hn::Vec<D>;
  const Footprint& f = plan.footprint[pixel];
  const RowSpans spans(f, plan.fraction_x[pixel], radius_of(kSampler));
  const Vector lane = hn::Iota(d, 0);
  Vector red = hn::Zero(d);
  Vector green = red;
  Vector blue = red;
  Vector alpha = red;
  Vector total = red;
  for (int j = 1 - f.reach_y; j <= f.reach_y; ++j) {
    const float down = static_cast<float>(j) - plan.fraction_y[pixel];
    const Vector dy = hn::Set(d, down);
    const auto [first, last] =
        std::is_same_v<D, Wide> ? spans.at(down) : std::pair{1 - f.reach_x, f.reach_x};
    for (int i = first; i <= last; i += static_cast<int>(hn::Lanes(d))) {
      const Vector tap = lane + hn::Set(d, static_cast<float>(i));
      const Vector dx = tap - hn::Set(d, plan.fraction_x[pixel]);
      const Vector u = hn::Abs(hn::MulAdd(hn::Set(d, f.xx), dx, hn::Set(d, f.xy) * dy));
      const Vector v = hn::Abs(hn::MulAdd(hn::Set(d, f.xy), dx, hn::Set(d, f.yy) * dy));
      // Masking the samples keeps a NaN beyond the footprint from spoiling the sum.
      const auto used = hn::And(tap <= hn::Set(d, static_cast<float>(f.reach_x)),
                                hn::Max(u, v) < hn::Set(d, radius_of(kSampler)));
      const Vector weight =
          hn::IfThenElseZero(used, quick_kernel<kSampler>(d, u) * quick_kernel<kSampler>(d, v));
      Vector r;
      Vector g;
      Vector b;
      Vector a;
      hn::LoadInterleaved4(d, window.at(plan.column[pixel] + i, plan.row[pixel] + j), r, g, b, a);
      red = hn::MulAdd(weight, hn::IfThenElseZero(used, r), red);
      green = hn::MulAdd(weight, hn::IfThenElseZero(used, g), green);
      blue = hn::MulAdd(weight, hn::IfThenElseZero(used, b), blue);
      alpha = hn::MulAdd(weight, hn::IfThenElseZero(used, a), alpha);
      total = total + weight;
    }
  }
  total = hn::SumOfLanes(d, total);
  out[0] = hn::GetLane(hn::SumOfLanes(d, red) / total);
  out[1] = hn::GetLane(hn::SumOfLanes(d, green) / total);
  out[2] = hn::GetLane(hn::SumOfLanes(d, blue) / total);
  out[3] = hn::GetLane(hn::SumOfLanes(d, alpha) / total);
}

// Kernels with negative lobes overshoot at transparent edges. Scaling the whole pixel, and not
// clipping alpha alone, keeps its colour.
HWY_INLINE void limit_alpha(float* pixel) {
  // Within the rounding of a sum of weights.
  constexpr float kOpaque = 1 - 1e-5F;
  const OnePixel d;
  const float alpha = pixel[3];
  if (HWY_LIKELY(alpha > kOpaque)) {
    for (std::size_t channel = 0; channel < 4; channel += hn::Lanes(d)) {
      hn::StoreU(hn::LoadU(d, pixel + channel) / hn::Set(d, alpha), d, pixel + channel);
    }
  } else if (alpha < 0) {
    std::memset(pixel, 0, sizeof(Colour));
  }
}

template <Sampler kSampler>
void sample_with(const TilePlan& plan, const Rect& part, const PixelView& window,
                 const Colour& blank, TilePixels& out) {
  constexpr int kBack = radius_of(kSampler) - 1;
  RowWeights<kSampler> across;
  RowWeights<kSampler> down;
  const std::ptrdiff_t stride = window.stride();
  for (int row = part.y; row < part.bottom(); ++row) {
    const int first = row * kTile;
    across.compute(&plan.fraction_x[first], part.x, part.right());
    down.compute(&plan.fraction_y[first], part.x, part.right());
    for (int column = part.x; column < part.right(); ++column) {
      const int i = first + column;
      float* pixel = out.at(column, row);
      if (HWY_LIKELY(plan.action[i] == Action::interpolate)) {
        interpolate(window.at(plan.column[i] - kBack, plan.row[i] - kBack), stride, across, down,
                    column, pixel);
        limit_alpha(pixel);
      } else if (plan.action[i] == Action::filter) {
        if (2 * plan.footprint[i].reach_x <= static_cast<int>(hn::Lanes(Taps()))) {
          filter<kSampler, Taps>(plan, i, window, pixel);
        } else {
          filter<kSampler, Wide>(plan, i, window, pixel);
        }
        limit_alpha(pixel);
      } else {
        const bool copy = plan.action[i] == Action::copy;
        std::memcpy(pixel, copy ? window.at(plan.column[i], plan.row[i]) : blank.data(),
                    sizeof(Colour));
      }
    }
  }
}

void sample_part(const TilePlan& plan, const Rect& part, const PixelView& window,
                 const Sampling& sampling, TilePixels& out) {
  const Colour blank = abyss_colour(sampling.abyss);
  switch (sampling.sampler) {
    case Sampler::cubic:
      return sample_with<Sampler::cubic>(plan, part, window, blank, out);
    case Sampler::lanczos:
      return sample_with<Sampler::lanczos>(plan, part, window, blank, out);
    case Sampler::linear:
    case Sampler::nearest:  // Its plan holds only copies.
      return sample_with<Sampler::linear>(plan, part, window, blank, out);
  }
}

}  // namespace rubbersheet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rubbersheet {

HWY_EXPORT(sample_part);

void sample_tile(const TilePlan& plan, const Rect& part, const PixelView& window,
                 const Sampling& sampling, TilePixels& out) {
  HWY_DYNAMIC_DISPATCH(sample_part)(plan, part, window, sampling, out);
}

}  // namespace rubbersheet
#endif
