// Separable interpolation with a linear, Catmull-Rom or Lanczos-3 kernel, in vector code.
#include <cstring>
#include <numbers>

#include "render/resample/sample.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/resample/sample_hwy.cc"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rubbersheet::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using Wide = hn::CappedTag<float, 16>;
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

#if HWY_TARGET != HWY_SCALAR
constexpr int kPixelsAtOnce = static_cast<int>(hn::MaxLanes(Wide())) / 4;

// The sum of the pixels in each of so many vectors, as one pixel of the result.
template <class D, class Sums>
HWY_INLINE hn::Vec<D> summed_each(D d, const Sums& sums) {
  if constexpr (kPixelsAtOnce == 1) {
    return sums(0);
  } else {
    const auto halved = [d](hn::Vec<D> a, hn::Vec<D> b) HWY_ATTR {
      return hn::ConcatLowerLower(d, b, a) + hn::ConcatUpperUpper(d, b, a);
    };
    if constexpr (kPixelsAtOnce == 2) {
      return halved(sums(0), sums(1));
    } else {
      const hn::Vec<D> even = halved(sums(0), sums(2));
      const hn::Vec<D> odd = halved(sums(1), sums(3));
      return hn::OddEvenBlocks(odd, even) + hn::SwapAdjacentBlocks(hn::OddEvenBlocks(even, odd));
    }
  }
}

// The usual case, in which a row of taps fills whole vectors. All the pixels from `first`, which is
// a multiple of kPixelsAtOnce, are written. Those whose action is another get no useful value.
HWY_INLINE void interpolate_cubic(const TilePlan& plan, int row, int first, int end,
                                  const Rect& part, const PixelView& window, float* out) {
  const Wide d;
  const hn::RebindToSigned<Wide> ints;
  constexpr int kWidth = 4 * kPixelsAtOnce;
  const std::ptrdiff_t stride = window.stride();
  alignas(64) std::array<std::int32_t, kTile> offsets;
  alignas(64) std::array<float, std::size_t{4} * kTile> across;
  alignas(64) std::array<std::array<float, kTile>, 4> down;
  const auto* actions = reinterpret_cast<const std::int32_t*>(plan.action.data());
  for (int column = first / kWidth * kWidth; column < end; column += kWidth) {
    const int i = row * kTile + column;
    const auto place = hn::Iota(ints, column);
    const auto wanted =
        hn::And(hn::LoadU(ints, actions + i) == hn::Zero(ints),
                hn::And(place > hn::Set(ints, part.x - 1), place < hn::Set(ints, part.right())));
    const auto from = [&](const std::int32_t* places, int start) HWY_ATTR {
      return hn::IfThenElseZero(wanted, hn::LoadU(ints, places + i) - hn::Set(ints, start + 1));
    };
    hn::StoreU(
        hn::ShiftLeft<2>(from(plan.row.data(), window.area.y) * hn::Set(ints, window.area.width) +
                         from(plan.column.data(), window.area.x)),
        ints, &offsets[column]);
    const auto weights = [d](hn::Vec<Wide> t, const auto& use) HWY_ATTR {
      const auto s = hn::Set(d, 1) - t;
      const auto dip = hn::Set(d, -0.5F) * t * s;
      const auto near = [d](hn::Vec<Wide> u) HWY_ATTR {
        return hn::MulAdd(hn::MulSub(hn::Set(d, 1.5F), u, hn::Set(d, 2.5F)), u * u, hn::Set(d, 1));
      };
      use(dip * s, near(t), near(s), dip * t);
    };
    weights(hn::LoadU(d, &plan.fraction_x[i]), [&](auto... w) HWY_ATTR {
      hn::StoreInterleaved4(w..., d, &across[std::size_t{4} * column]);
    });
    weights(hn::LoadU(d, &plan.fraction_y[i]), [&](auto... w) HWY_ATTR {
      std::size_t tap = 0;
      (hn::StoreU(w, d, &down[tap++][column]), ...);
    });
  }
  const auto tap_of_lane = hn::ShiftRight<2>(hn::Iota(ints, 0));
  for (int column = first; column < end; column += kPixelsAtOnce) {
    const auto pixels = summed_each(d, [&](int k) HWY_ATTR {
      const float* corner = window.floats + offsets[column + k];
      const auto weights = hn::LoadDup128(d, &across[std::size_t{4} * (column + k)]);
      auto sum = hn::Zero(d);
#pragma GCC unroll 4
      for (int tap = 0; tap < 4; tap += kPixelsAtOnce) {
        auto taps =
            hn::Set(d, down[0][column + k]) * hn::LoadU(d, corner + std::ptrdiff_t{4} * tap);
#pragma GCC unroll 4
        for (int j = 1; j < 4; ++j)
          taps = hn::MulAdd(hn::Set(d, down[j][column + k]),
                            hn::LoadU(d, corner + j * stride + std::ptrdiff_t{4} * tap), taps);
        taps = taps * hn::TableLookupLanes(weights,
                                           hn::IndicesFromVec(d, tap_of_lane + hn::Set(ints, tap)));
        sum = tap == 0 ? taps : sum + taps;
      }
      return sum;
    });
    const auto alpha = hn::Broadcast<3>(pixels);
    hn::StoreU(hn::IfThenElse(alpha > hn::Set(d, kNearlyOpaque), pixels / alpha,
                              hn::IfThenZeroElse(alpha < hn::Zero(d), pixels)),
               d, out + std::ptrdiff_t{4} * column);
  }
}
#endif

template <Sampler kSampler>
HWY_INLINE void interpolate_row(const TilePlan& plan, int row, int begin, int end, const Rect& part,
                                const PixelView& window, TilePixels& out) {
#if HWY_TARGET != HWY_SCALAR
  if constexpr (kSampler == Sampler::cubic) {
    const int first = begin / kPixelsAtOnce * kPixelsAtOnce;
    if (part.x % kPixelsAtOnce == 0 && part.width % kPixelsAtOnce == 0)
      return interpolate_cubic(plan, row, first, end, part, window, out.at(0, row));
    // The pixels beside the part may be finished already.
    alignas(64) std::array<float, std::size_t{4} * kTile> spare;
    interpolate_cubic(plan, row, first, end, part, window, spare.data());
    std::copy_n(&spare[std::size_t{4} * begin], 4 * (end - begin), out.at(begin, row));
    return;
  }
#endif
  constexpr int kBack = radius_of(kSampler) - 1;
  RowWeights<kSampler> across;
  RowWeights<kSampler> down;
  const int first = row * kTile;
  across.compute(&plan.fraction_x[first], begin, end);
  down.compute(&plan.fraction_y[first], begin, end);
  for (int column = std::max(begin, part.x); column < end; ++column) {
    const int i = first + column;
    if (plan.action[i] != Action::interpolate) continue;
    interpolate(window.at(plan.column[i] - kBack, plan.row[i] - kBack), window.stride(), across,
                down, column, out.at(column, row));
    limit_alpha(out.at(column, row));
  }
}

template <Sampler kSampler>
HWY_FLATTEN void sample_with(const TilePlan& plan, const Rect& part, const PixelView& window,
                             const Colour& blank, TilePixels& out) {
  for (int row = part.y; row < part.bottom(); ++row) {
    const Action* actions = &plan.action[static_cast<std::size_t>(row) * kTile];
    int begin = part.x;
    int end = part.right();
    while (begin < end && actions[begin] != Action::interpolate) ++begin;
    while (begin < end && actions[end - 1] != Action::interpolate) --end;
    if (begin < end) interpolate_row<kSampler>(plan, row, begin, end, part, window, out);
    if (!plan.row_copies[row]) continue;
    for (int column = part.x; column < part.right(); ++column) {
      const int i = row * kTile + column;
      if (actions[column] == Action::copy) {
        std::memcpy(out.at(column, row), window.at(plan.column[i], plan.row[i]), sizeof(Colour));
      } else if (actions[column] == Action::blank) {
        std::memcpy(out.at(column, row), blank.data(), sizeof(Colour));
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
  filter_tile(plan, part, window, sampling.sampler, out);
}

}  // namespace rubbersheet
#endif
