// The correlations on which matching pictures spends its time, in vector code: direct sums over a
// few shifts, dot products of descriptors, and Fourier transforms for all shifts at once. Eigen's
// FFT takes one row at a time and has no vector code, which is too slow for the thousands of
// transforms in one search.
#pragma once

#include <array>
#include <cstddef>

#include "match/image/plane.h"

namespace rubbersheet {

/// The largest shift of a block along each axis, in cells.
inline constexpr int kSearchRadius = 5;
inline constexpr int kSearchSide = 2 * kSearchRadius + 1;
/// One value for each shift of a block, row by row.
using SearchWindow = std::array<float, std::size_t{kSearchSide} * kSearchSide>;

/// For each shift of `other`, adds to `sums` the sum of its products with a square block, times
/// `weight`. Both pointers address the block's top left cell. `side` must be a multiple of 8.
void add_correlation(const float* block, const float* other, std::ptrdiff_t stride, int side,
                     float weight, SearchWindow& sums);

inline constexpr std::size_t kDescriptorSize = 128;
using Descriptor = std::array<float, kDescriptorSize>;

/// Writes the dot product of `one` with each of `count` others to `out`.
void dot_products(const Descriptor& one, const Descriptor* others, std::size_t count, float* out);

inline constexpr Eigen::Index kFourierSide = 128;

/// A square of kFourierSide by kFourierSide complex numbers. A spectrum is stored transposed and in
/// bit-reversed order, which does not matter for products.
struct ComplexPlane {
  GreyPlane real = GreyPlane::Zero(kFourierSide, kFourierSide);
  GreyPlane imaginary = GreyPlane::Zero(kFourierSide, kFourierSide);
};

/// The Fourier transform of `plane`, padded with zeros to the right and below. The plane must be at
/// most kFourierSide wide and high.
ComplexPlane spectrum_of(const GreyPlane& plane);

/// Adds to `sum` the spectrum of the circular cross-correlation c(t) = Σ a(p + t) b(p). With
/// `imaginary` it adds i times that, so that one inverse transform gives two real correlations.
void add_cross_spectrum(const ComplexPlane& a, const ComplexPlane& b, bool imaginary,
                        ComplexPlane& sum);

/// The inverse transform, in place. It is not normalised: the result is kFourierSide² times too
/// large.
void invert_spectrum(ComplexPlane& spectrum);

}  // namespace rubbersheet
