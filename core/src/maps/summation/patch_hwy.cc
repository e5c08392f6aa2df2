#include "maps/summation/patch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "maps/summation/patch_hwy.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rubbersheet::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

void multiply(const double* HWY_RESTRICT left, std::size_t rows, const double* HWY_RESTRICT right,
              std::size_t columns, double* HWY_RESTRICT out, std::size_t out_stride) {
  const hn::CappedTag<double, kLanes> d;
  for (std::size_t i = 0; i < columns; i += hn::Lanes(d)) {
    hn::Vec<decltype(d)> factors[kNodes];
#pragma GCC unroll 8
    for (std::size_t k = 0; k < kNodes; ++k) factors[k] = hn::LoadU(d, right + k * columns + i);
    for (std::size_t row = 0; row < rows; ++row) {
      auto sum = hn::Set(d, left[row * kNodes]) * factors[0];
#pragma GCC unroll 8
      for (std::size_t k = 1; k < kNodes; ++k)
        sum = hn::MulAdd(hn::Set(d, left[row * kNodes + k]), factors[k], sum);
      hn::StoreU(sum, d, out + row * out_stride + i);
    }
  }
}

template <Degrees kDegrees>
void sum_degrees_on_batch(std::span<const Patch::Values> polynomials, const Box& box,
                          const PointBatch& batch, BatchValues* out) {
  const hn::CappedTag<double, kLanes> d;
  using Vector = hn::Vec<decltype(d)>;
  for (std::size_t first = 0; first < padded(batch.count); first += hn::Lanes(d)) {
    Vector across[kNodes];
    Vector down[kNodes];
    across[0] = down[0] = hn::Set(d, 1);
    across[1] = (hn::LoadU(d, &batch.x[first]) - hn::Set(d, box.centre().x)) *
                hn::Set(d, -2 / box.size().x);
    down[1] = (hn::LoadU(d, &batch.y[first]) - hn::Set(d, box.centre().y)) *
              hn::Set(d, -2 / box.size().y);
#pragma GCC unroll 8
    for (std::size_t i = 2; i < kNodes; ++i) {
      across[i] = hn::MulSub(across[1] + across[1], across[i - 1], across[i - 2]);
      down[i] = hn::MulSub(down[1] + down[1], down[i - 1], down[i - 2]);
    }
    for (std::size_t c = 0; c < polynomials.size(); ++c) {
      Vector sum = hn::Zero(d);
#pragma GCC unroll 8
      for (std::size_t j = 0; j < kNodes; ++j) {
        Vector row = hn::Set(d, polynomials[c][j * kNodes]);
#pragma GCC unroll 8
        for (std::size_t i = 1; i < kNodes; ++i) {
          if (kDegrees == Degrees::all || i + j <= 9)
            row = hn::MulAdd(hn::Set(d, polynomials[c][j * kNodes + i]), across[i], row);
        }
        sum = hn::MulAdd(row, down[j], sum);
      }
      hn::StoreU(sum, d, &out[c][first]);
    }
  }
}

void sum_chebyshev_on_batch(std::span<const Patch::Values> polynomials, Degrees degrees,
                            const Box& box, const PointBatch& batch, BatchValues* out) {
  if (degrees == Degrees::all)
    return sum_degrees_on_batch<Degrees::all>(polynomials, box, batch, out);
  sum_degrees_on_batch<Degrees::low>(polynomials, box, batch, out);
}

// T_i(1 - 2t), and its derivative by t.
struct ChebyshevTerms {
  HWY_INLINE explicit ChebyshevTerms(double t) {
    const double s = 1 - 2 * t;
    value[0] = 1;
    value[1] = s;
    slope[0] = 0;
    slope[1] = -2;
#pragma GCC unroll 8
    for (std::size_t i = 2; i < kNodes; ++i) {
      value[i] = 2 * s * value[i - 1] - value[i - 2];
      slope[i] = 2 * s * slope[i - 1] - (4 * value[i - 1] + slope[i - 2]);
    }
  }

  std::array<double, kNodes> value;
  std::array<double, kNodes> slope;
};

void sum_chebyshev(std::span<const Patch::Values> polynomials, Point fraction, Sloped* out) {
  const hn::CappedTag<double, kLanes> d;
  const ChebyshevTerms across(fraction.x);
  const ChebyshevTerms down(fraction.y);
  for (const Patch::Values& coefficients : polynomials) {
    auto value = hn::Zero(d);
    auto by_x = value;
    auto by_y = value;
    for (std::size_t i = 0; i < kNodes; i += hn::Lanes(d)) {
      auto column = hn::Zero(d);
      auto column_slope = column;
#pragma GCC unroll 8
      for (std::size_t j = 0; j < kNodes; ++j) {
        const auto row = hn::LoadU(d, &coefficients[j * kNodes + i]);
        column = hn::MulAdd(hn::Set(d, down.value[j]), row, column);
        column_slope = hn::MulAdd(hn::Set(d, down.slope[j]), row, column_slope);
      }
      value = hn::MulAdd(column, hn::LoadU(d, &across.value[i]), value);
      by_x = hn::MulAdd(column, hn::LoadU(d, &across.slope[i]), by_x);
      by_y = hn::MulAdd(column_slope, hn::LoadU(d, &across.value[i]), by_y);
    }
    *out++ = {hn::GetLane(hn::SumOfLanes(d, value)),
              {hn::GetLane(hn::SumOfLanes(d, by_x)), hn::GetLane(hn::SumOfLanes(d, by_y))}};
  }
}

}  // namespace rubbersheet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rubbersheet {

HWY_EXPORT(multiply);
HWY_EXPORT(sum_chebyshev);
HWY_EXPORT(sum_chebyshev_on_batch);

void evaluate_chebyshev(std::span<const Patch::Values> polynomials, Degrees degrees, const Box& box,
                        const PointBatch& batch, BatchValues* out) {
  HWY_DYNAMIC_DISPATCH(sum_chebyshev_on_batch)(polynomials, degrees, box, batch, out);
}

void evaluate_chebyshev(std::span<const Patch::Values> polynomials, Point fraction, Sloped* out) {
  HWY_DYNAMIC_DISPATCH(sum_chebyshev)(polynomials, fraction, out);
}

void multiply_by_nodes(const double* left, std::size_t rows, const double* right,
                       std::size_t columns, double* out, std::size_t out_stride) {
  HWY_DYNAMIC_DISPATCH(multiply)(left, rows, right, columns, out, out_stride);
}

}  // namespace rubbersheet
#endif
