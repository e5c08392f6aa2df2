// The matrix product on which large fits spend their time. Eigen's own is fixed at compile time to
// the oldest instruction set that the binary must run on. `tools/bench linear` compares the two.
#pragma once

#include <cstddef>

namespace rubbersheet {

/// Part of a column-major matrix.
template <class T>
struct Block {
  T* data;
  std::ptrdiff_t rows;
  std::ptrdiff_t columns;
  std::ptrdiff_t stride;

  T& operator()(std::ptrdiff_t row, std::ptrdiff_t column) const {
    return data[column * stride + row];
  }
  Block part(std::ptrdiff_t row, std::ptrdiff_t column, std::ptrdiff_t height,
             std::ptrdiff_t width) const {
    return {data + column * stride + row, height, width, stride};
  }
  operator Block<const T>() const { return {data, rows, columns, stride}; }
};

/// All of an Eigen matrix.
template <class Matrix>
auto block_of(Matrix& m) {
  return Block{m.data(), m.rows(), m.cols(), m.outerStride()};
}

/// c += factor * a * bᵀ, on one thread.
void add_product(Block<double> c, double factor, Block<const double> a, Block<const double> b);

/// c += factor * a * aᵀ, on and below the diagonal. Entries above it may change too.
void add_square(Block<double> c, double factor, Block<const double> a, int threads);

}  // namespace rubbersheet
