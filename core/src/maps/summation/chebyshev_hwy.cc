// The vector code of chebyshev.h comes first, and the plain code that calls it follows.
#include "maps/summation/chebyshev.h"

#include <bit>
#include <numbers>
#include <numeric>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "maps/summation/chebyshev_hwy.cc"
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

void sum_chebyshev(std::span<const Patch::Values> polynomials, Point fraction, Dual* out) {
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

void evaluate_chebyshev(std::span<const Patch::Values> polynomials, Point fraction, Dual* out) {
  HWY_DYNAMIC_DISPATCH(sum_chebyshev)(polynomials, fraction, out);
}

void multiply_by_nodes(const double* left, std::size_t rows, const double* right,
                       std::size_t columns, double* out, std::size_t out_stride) {
  HWY_DYNAMIC_DISPATCH(multiply)(left, rows, right, columns, out, out_stride);
}

namespace {

constexpr std::size_t kDegree = kNodes - 1;
constexpr std::size_t kMostPixels = 64;

const std::array<double, kNodes>& unit_nodes() {
  static const std::array<double, kNodes> nodes = [] {
    std::array<double, kNodes> t{};
    for (std::size_t i = 0; i < kNodes; ++i) {
      t[i] = 0.5 - 0.5 * std::cos(std::numbers::pi * static_cast<double>(i) / kDegree);
    }
    return t;
  }();
  return nodes;
}

// The Lagrange basis of the nodes at `t` in [0, 1].
std::array<double, kNodes> weights_at(double t) {
  const auto& nodes = unit_nodes();
  std::array<double, kNodes> weights{};
  for (std::size_t i = 0; i < kNodes; ++i) {
    weights[i] = 1;
    for (std::size_t j = 0; j < kNodes; ++j) {
      if (j != i) weights[i] *= (t - nodes[j]) / (nodes[i] - nodes[j]);
    }
  }
  return weights;
}

// A linear map from the values at the nodes of one side to `count` other numbers.
struct Transform {
  template <class RowOf>
  Transform(std::size_t rows, RowOf row_of)
      : count(rows), matrix(rows * kNodes), transposed(rows * kNodes) {
    for (std::size_t i = 0; i < count; ++i) {
      const std::array<double, kNodes> row = row_of(i);
      for (std::size_t j = 0; j < kNodes; ++j) {
        matrix[i * kNodes + j] = transposed[j * count + i] = row[j];
      }
    }
  }

  std::size_t count;
  std::vector<double> matrix;
  std::vector<double> transposed;
};

void transform(const Transform& along_x, const Transform& along_y, const Patch::Values& values,
               double* out, std::size_t stride) {
  alignas(64) std::array<double, kNodes * kMostPixels> rows;
  multiply_by_nodes(values.data(), kNodes, along_x.transposed.data(), along_x.count, rows.data(),
                    along_x.count);
  multiply_by_nodes(along_y.matrix.data(), along_y.count, rows.data(), along_x.count, out, stride);
}

Transform to_half(double start) {
  return {kNodes, [=](std::size_t i) { return weights_at(start + unit_nodes()[i] / 2); }};
}

Transform to_pixels(std::size_t size) {
  return {size, [=](std::size_t i) {
            return weights_at((static_cast<double>(i) + 0.5) / static_cast<double>(size));
          }};
}

// The discrete cosine transform that gives Chebyshev coefficients.
Transform to_coefficients() {
  return {kNodes, [](std::size_t degree) {
            const auto end_factor = [](std::size_t i) { return i % kDegree == 0 ? 0.5 : 1.0; };
            std::array<double, kNodes> row{};
            for (std::size_t j = 0; j < kNodes; ++j) {
              row[j] = 2.0 / kDegree * end_factor(degree) * end_factor(j) *
                       std::cos(std::numbers::pi * static_cast<double>(degree * j) / kDegree);
            }
            return row;
          }};
}

}  // namespace

Patch::Values chebyshev_coefficients(const Patch::Values& values) {
  static const Transform cosines = to_coefficients();
  Patch::Values coefficients;
  transform(cosines, cosines, values, coefficients.data(), kNodes);
  return coefficients;
}

Patch::Values quarter_of(const Patch::Values& values, int quadrant) {
  static const std::array halves{to_half(0), to_half(0.5)};
  Patch::Values part;
  transform(halves[quadrant & 1], halves[quadrant >> 1], values, part.data(), kNodes);
  return part;
}

double truncation_error(const Patch::Values& coefficients) {
  std::array<double, kNodes> sums{};
  for (std::size_t i = 0; i < kNodes; ++i) {
    sums[i] = std::abs(coefficients[(kNodes - 2) * kNodes + i]) +
              std::abs(coefficients[(kNodes - 1) * kNodes + i]);
    if (i + 2 < kNodes)
      sums[i] += std::abs(coefficients[i * kNodes + kNodes - 2]) +
                 std::abs(coefficients[i * kNodes + kNodes - 1]);
  }
  return std::reduce(sums.begin(), sums.end());
}

std::array<double, kNodes> nodes_between(double low, double high) {
  std::array<double, kNodes> nodes = unit_nodes();
  for (double& t : nodes) t = low + t * (high - low);
  return nodes;
}

PointBatch nodes_of(const Box& box) {
  const auto xs = nodes_between(box.low.x, box.high.x);
  const auto ys = nodes_between(box.low.y, box.high.y);
  PointBatch nodes;
  nodes.count = kBatch;
  for (std::size_t i = 0; i < kBatch; ++i) {
    nodes.x[i] = xs[i % kNodes];
    nodes.y[i] = ys[i / kNodes];
  }
  return nodes;
}

void Patch::add(const Patch& other) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    x[i] += other.x[i];
    y[i] += other.y[i];
  }
}

Patch Patch::child(int quadrant) const {
  return {quarter_of(x, quadrant), quarter_of(y, quadrant)};
}

double Patch::error_estimate() const {
  return length(
      {truncation_error(chebyshev_coefficients(x)), truncation_error(chebyshev_coefficients(y))});
}

void Patch::fill_pixels(int size, GridOutput out) const {
  static const std::array sizes{to_pixels(8), to_pixels(16), to_pixels(32), to_pixels(64)};
  const Transform& side = sizes[std::countr_zero(static_cast<unsigned>(size)) - 3];
  transform(side, side, x, out.x, out.stride);
  transform(side, side, y, out.y, out.stride);
}

}  // namespace rubbersheet
#endif
