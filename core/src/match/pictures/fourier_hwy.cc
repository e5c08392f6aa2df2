// Radix 2, on whole rows at a time. Decimation in frequency going there and in time coming back
// spares putting the spectrum in order.
#include <numbers>

#include "match/pictures/fourier.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "match/pictures/fourier_hwy.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rubbersheet::pictures::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, 16>;
constexpr std::size_t kSide = kFourierSide;

// Transforms each column.
template <bool kInverse>
void transform_columns(float* HWY_RESTRICT real, float* HWY_RESTRICT imaginary) {
  static const auto turns = [] {
    std::array<std::pair<float, float>, kSide / 2> table;
    for (std::size_t k = 0; k < table.size(); ++k) {
      const double angle = (kInverse ? 2 : -2) * std::numbers::pi * static_cast<double>(k) / kSide;
      table[k] = {static_cast<float>(std::cos(angle)), static_cast<float>(std::sin(angle))};
    }
    return table;
  }();
  const Floats d;
  for (std::size_t stage = 1; stage < kSide; stage *= 2) {
    const std::size_t gap = kInverse ? stage : kSide / 2 / stage;
    for (std::size_t row = 0; row < kSide; ++row) {
      if ((row & gap) != 0) continue;
      const auto [cosine, sine] = turns[(row & (gap - 1)) * (kSide / 2 / gap)];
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

void columns_there(float* real, float* imaginary) { transform_columns<false>(real, imaginary); }
void columns_back(float* real, float* imaginary) { transform_columns<true>(real, imaginary); }

void add_cross_products(const ComplexPlane& a, const ComplexPlane& b, bool imaginary,
                        ComplexPlane& sum) {
  const Floats d;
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

}  // namespace rubbersheet::pictures::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rubbersheet::pictures {

HWY_EXPORT(columns_there);
HWY_EXPORT(columns_back);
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

ComplexPlane spectrum_of(const GreyPlane& plane) {
  ComplexPlane spectrum;
  spectrum.real.topLeftCorner(plane.rows(), plane.cols()) = plane;
  transform_both_axes(spectrum, HWY_DYNAMIC_DISPATCH(columns_there));
  return spectrum;
}

void add_cross_spectrum(const ComplexPlane& a, const ComplexPlane& b, bool imaginary,
                        ComplexPlane& sum) {
  HWY_DYNAMIC_DISPATCH(add_cross_products)(a, b, imaginary, sum);
}

void invert_spectrum(ComplexPlane& spectrum) {
  transform_both_axes(spectrum, HWY_DYNAMIC_DISPATCH(columns_back));
}

}  // namespace rubbersheet::pictures
#endif
