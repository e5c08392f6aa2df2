// A polynomial of degree 7 in x and y over a cell, held by its values at Chebyshev-Lobatto nodes.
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

/// One channel's share of Patch::error_estimate().
double highest_degrees(const Patch::Values& values);
/// The same from chebyshev_coefficients().
double highest_of(const Patch::Values& coefficients);

/// How many times an estimate from the highest degrees surely overstates the error, for a function
/// that is rough only at `gap` cell widths or more. Each further degree is about 4 `gap` times
/// smaller, and the first that is left out lies two beyond the larger of those.
inline double overstatement_at(double gap) { return std::max(1.0, 4 * gap * std::sqrt(gap)); }

/// Row j, column i multiplies T_i(1 - 2u) T_j(1 - 2v), at fractions u and v of the cell.
Patch::Values chebyshev_coefficients(const Patch::Values& values);

/// A polynomial's value, and its derivatives by the fractions of the cell.
struct Sloped {
  double value;
  Point slope;
};

/// Evaluates each of `polynomials`, given by chebyshev_coefficients(), into `out`.
void evaluate_chebyshev(std::span<const Patch::Values> polynomials, Point fraction, Sloped* out);

/// `low` are the 49 terms whose two degrees add up to at most 9.
enum class Degrees { all, low };

/// The values alone, at each point of a batch, for polynomials over `box`.
void evaluate_chebyshev(std::span<const Patch::Values> polynomials, Degrees degrees, const Box& box,
                        const PointBatch& batch, BatchValues* out);

/// out = left (rows x 8) times right (8 x columns), with `columns` a multiple of kLanes.
void multiply_by_nodes(const double* left, std::size_t rows, const double* right,
                       std::size_t columns, double* out, std::size_t out_stride);

}  // namespace rubbersheet
