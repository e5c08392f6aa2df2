// Chebyshev interpolation on a square cell. A patch is a polynomial of degree 7 in x and in y, held
// by its values at the 8 by 8 Chebyshev-Lobatto nodes. The coefficients of a smooth function fall
// geometrically, so the highest ones tell how good the patch is (Trefethen, Approximation Theory
// and Approximation Practice, 2013).
#pragma once

#include <array>

#include "maps/summation/sums.h"

namespace rubbersheet {

inline constexpr std::size_t kNodes = 8;
static_assert(kNodes % kLanes == 0);

/// The nodes along one side of a cell, from `low` to `high` inclusive.
std::array<double, kNodes> nodes_between(double low, double high);

/// The nodes of a cell, row by row.
PointBatch nodes_of(const Box& box);

/// A map on a cell: one polynomial for x and one for y.
struct Patch {
  /// Row by row.
  using Values = std::array<double, kNodes * kNodes>;
  alignas(64) Values x{};
  alignas(64) Values y{};

  GridOutput grid() { return {x.data(), y.data(), kNodes}; }

  void add(const Patch& other);

  /// The same polynomial over a quarter of the cell.
  Patch child(int quadrant) const;

  /// How far the polynomial is from the function that gave its values, judged by the size of its
  /// two highest degrees. That overestimates wherever the function is smooth.
  double error_estimate() const;

  /// The values at the pixel centres of a cell of 8 to 64 pixels.
  void fill_pixels(int size, GridOutput out) const;
};

/// The same polynomial over a quarter of the cell.
Patch::Values quarter_of(const Patch::Values& values, int quadrant);

/// One channel's share of Patch::error_estimate(), from its chebyshev_coefficients().
double truncation_error(const Patch::Values& coefficients);

/// The factor by which truncation_error() is sure to overstate the error, for a function whose
/// nearest singularity is `gap` cell widths away. Each further degree is about 4 `gap` times
/// smaller, and the first degree that is left out lies two beyond the larger of those that were
/// measured.
inline double safety_factor_at(double gap) { return std::max(1.0, 4 * gap * std::sqrt(gap)); }

/// Row j, column i multiplies T_i(1 - 2u) T_j(1 - 2v), at fractions u and v of the cell.
Patch::Values chebyshev_coefficients(const Patch::Values& values);

/// Evaluates each of `polynomials`, given by chebyshev_coefficients(), into `out`. The point and
/// the gradients are in fractions of the cell.
void evaluate_chebyshev(std::span<const Patch::Values> polynomials, Point fraction, Dual* out);

/// `low` are the 49 terms whose two degrees add up to at most 9.
enum class Degrees { all, low };

/// The values alone, at each point of a batch, for polynomials over `box`.
void evaluate_chebyshev(std::span<const Patch::Values> polynomials, Degrees degrees, const Box& box,
                        const PointBatch& batch, BatchValues* out);

/// out = left (rows x 8) times right (8 x columns), with `columns` a multiple of kLanes.
void multiply_by_nodes(const double* left, std::size_t rows, const double* right,
                       std::size_t columns, double* out, std::size_t out_stride);

}  // namespace rubbersheet
