// The transforms are radix-2 FFTs (Cooley and Tukey, 1965) whose butterflies combine whole rows.
// The forward one decimates in frequency and the inverse one in time, so the spectrum never has to
// be put in order.
#include <numbers>

#include "match/image/correlation.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "match/image/correlation_hwy.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rubbersheet::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using SpectrumFloats = hn::CappedTag<float, 16>;
constexpr std::size_t kSide = kFourierSide;

void correlate_block(const float* block, const float* other, std::ptrdiff_t stride, int side,
                     float weight, SearchWindow& sums) {
  const hn::CappedTag<float, 8> d;
  const auto lanes = static_cast<int>(hn::Lanes(d));
  for (int down = 0; down < kSearchSide; ++down) {
    hn::Vec<decltype(d)> sum[kSearchSide];
#pragma GCC unroll 16
    for (auto& part : sum) part = hn::Zero(d);
    for (int y = 0; y < side; ++y) {
      const float* update = other + (y + down - kSearchRadius) * stride - kSearchRadius;
      for (int x = 0; x < side; x += lanes) {
        const auto own = hn::LoadU(d, block + y * stride + x);
#pragma GCC unroll 16
        for (int i = 0; i < kSearchSide; ++i)
          sum[i] = hn::MulAdd(own, hn::LoadU(d, update + x + i), sum[i]);
      }
    }
#pragma GCC unroll 16
    for (int i = 0; i < kSearchSide; ++i)
      sums[down * kSearchSide + i] += weight * hn::GetLane(hn::SumOfLanes(d, sum[i]));
  }
}

void scalar_products(const Descriptor& one, const Descriptor* others, std::size_t count,
                     float* out) {
  const hn::CappedTag<float, 16> d;
  for (std::size_t k = 0; k < count; ++k) {
    auto sum = hn::Zero(d);
#pragma GCC unroll 16
    for (std::size_t i = 0; i < kDescriptorSize; i += hn::Lanes(d))
      sum = hn::MulAdd(hn::LoadU(d, &one[i]), hn::LoadU(d, &others[k][i]), sum);
    out[k] = hn::GetLane(hn::SumOfLanes(d, sum));
  }
}

// Transforms each column of a plane, in place.
template <bool kInverse>
void transform_columns(float* HWY_RESTRICT real, float* HWY_RESTRICT imaginary) {
  static const auto twiddles = [] {
    std::array<std::pair<float, float>, kSide / 2> table;
    for (std::size_t k = 0; k < table.size(); ++k) {
      const double angle = (kInverse ? 2 : -2) * std::numbers::pi * static_cast<double>(k) / kSide;
      table[k] = {static_cast<float>(std::cos(angle)), static_cast<float>(std::sin(angle))};
    }
    return table;
  }();
  const SpectrumFloats d;
  for (std::size_t stage = 1; stage < kSide; stage *= 2) {
    const std::size_t gap = kInverse ? stage : kSide / 2 / stage;
    for (std::size_t row = 0; row < kSide; ++row) {
      if ((row & gap) != 0) continue;
      const auto [cosine, sine] = twiddles[(row & (gap - 1)) * (kSide / 2 / gap)];
      const auto c = hn::Set(d, cosine);
      const auto s = hn::Set(d, sine);
      for (std::size_t i = row * kSide; i < (row + 1) * kSide; i += hn::Lanes(d)) {
        const std::size_t j = i + gap * kSide;
        const auto ar = hn::LoadU(d, real + i);
        const auto ai = hn::LoadU(d, imaginary + i);
        const auto br = hn::LoadU(d, real + j);
        const auto bi = hn::LoadU(d, imaginary + j);
        const auto xr = kInverse ? br : hn::Sub(ar, br);
        const auto xi = kInverse ? bi : hn::Sub(ai, bi);
        const auto tr = hn::NegMulAdd(xi, s, hn::Mul(xr, c));
        const auto ti = hn::MulAdd(xr, s, hn::Mul(xi, c));
        hn::StoreU(hn::Add(ar, kInverse ? tr : br), d, real + i);
        hn::StoreU(hn::Add(ai, kInverse ? ti : bi), d, imaginary + i);
        hn::StoreU(kInverse ? hn::Sub(ar, tr) : tr, d, real + j);
        hn::StoreU(kInverse ? hn::Sub(ai, ti) : ti, d, imaginary + j);
      }
    }
  }
}

void forward_columns(float* real, float* imaginary) { transform_columns<false>(real, imaginary); }
void inverse_columns(float* real, float* imaginary) { transform_columns<true>(real, imaginary); }

void add_cross_products(const ComplexPlane& a, const ComplexPlane& b, bool imaginary,
                        ComplexPlane& sum) {
  const SpectrumFloats d;
  float* along = (imaginary ? sum.imaginary : sum.real).data();
  float* across = (imaginary ? sum.real : sum.imaginary).data();
  const auto sign = hn::Set(d, imaginary ? -1.0F : 1.0F);
  for (std::size_t i = 0; i < kSide * kSide; i += hn::Lanes(d)) {
    const auto ar = hn::LoadU(d, a.real.data() + i);
    const auto ai = hn::LoadU(d, a.imaginary.data() + i);
    const auto br = hn::LoadU(d, b.real.data() + i);
    const auto bi = hn::LoadU(d, b.imaginary.data() + i);
    const auto turned = hn::NegMulAdd(ar, bi, hn::Mul(ai, br));
    hn::StoreU(hn::MulAdd(ar, br, hn::MulAdd(ai, bi, hn::LoadU(d, along + i))), d, along + i);
    hn::StoreU(hn::MulAdd(sign, turned, hn::LoadU(d, across + i)), d, across + i);
  }
}

}  // namespace rubbersheet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rubbersheet {

HWY_EXPORT(correlate_block);
HWY_EXPORT(scalar_products);
HWY_EXPORT(forward_columns);
HWY_EXPORT(inverse_columns);
HWY_EXPORT(add_cross_products);

namespace {

template <class Columns>
void transform_both_axes(ComplexPlane& plane, Columns columns) {
  columns(plane.real.data(), plane.imaginary.data());
  for (GreyPlane* part : {&plane.real, &plane.imaginary})
    Eigen::MatrixXf::Map(part->data(), kFourierSide, kFourierSide).transposeInPlace();
  columns(plane.real.data(), plane.imaginary.data());
}

}  // namespace

void add_correlation(const float* block, const float* other, std::ptrdiff_t stride, int side,
                     float weight, SearchWindow& sums) {
  HWY_DYNAMIC_DISPATCH(correlate_block)(block, other, stride, side, weight, sums);
}

void dot_products(const Descriptor& one, const Descriptor* others, std::size_t count, float* out) {
  HWY_DYNAMIC_DISPATCH(scalar_products)(one, others, count, out);
}

ComplexPlane spectrum_of(const GreyPlane& plane) {
  ComplexPlane spectrum;
  spectrum.real.topLeftCorner(plane.rows(), plane.cols()) = plane;
  transform_both_axes(spectrum, HWY_DYNAMIC_DISPATCH(forward_columns));
  return spectrum;
}

void add_cross_spectrum(const ComplexPlane& a, const ComplexPlane& b, bool imaginary,
                        ComplexPlane& sum) {
  HWY_DYNAMIC_DISPATCH(add_cross_products)(a, b, imaginary, sum);
}

void invert_spectrum(ComplexPlane& spectrum) {
  transform_both_axes(spectrum, HWY_DYNAMIC_DISPATCH(inverse_columns));
}

}  // namespace rubbersheet
#endif
