#include "maps/summation/patch.h"

#include <bit>
#include <numbers>
#include <numeric>
#include <vector>

namespace rubbersheet {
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

double highest_of(const Patch::Values& coefficients) {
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

double highest_degrees(const Patch::Values& values) {
  return highest_of(chebyshev_coefficients(values));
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

double Patch::error_estimate() const { return length({highest_degrees(x), highest_degrees(y)}); }

void Patch::fill_pixels(int size, GridOutput out) const {
  static const std::array sizes{to_pixels(8), to_pixels(16), to_pixels(32), to_pixels(64)};
  const Transform& side = sizes[std::countr_zero(static_cast<unsigned>(size)) - 3];
  transform(side, side, x, out.x, out.stride);
  transform(side, side, y, out.y, out.stride);
}

}  // namespace rubbersheet
