// Blocked right-looking Cholesky factorisation of large dense matrices. Nearly all its work is in
// the product of product.h. Unlike Eigen's, it uses every core, and can be cancelled.
#pragma once

#include <Eigen/Core>

#include "base/execution.h"
#include "linear/product.h"

namespace rubbersheet {

/// The second term is for the panels' own work, which is not all in the product.
constexpr double cholesky_seconds(double size) {
  return product_seconds(size * size * (size / 3 + 400));
}

/// Replaces the lower triangle of `matrix` with L, where matrix = L Lᵀ. Only that triangle counts,
/// before and after. False if the matrix is not positive definite to working precision.
bool cholesky(Eigen::MatrixXd& matrix, const Execution& execution);

/// Solves L Lᵀ x = `values` in place, for a few columns.
void cholesky_solve(const Eigen::MatrixXd& factor, Eigen::Ref<Eigen::MatrixXd> values);

/// Replaces `rows` with `rows` L⁻ᵀ. A row r then has the squared length r (L Lᵀ)⁻¹ rᵀ.
void whiten_rows(Block<const double> factor, Block<double> rows, int threads);

/// The inverse of L Lᵀ, and its diagonal alone.
Eigen::MatrixXd cholesky_inverse(const Eigen::MatrixXd& factor, const Execution& execution);
Eigen::VectorXd cholesky_inverse_diagonal(const Eigen::MatrixXd& factor,
                                          const Execution& execution);

}  // namespace rubbersheet
