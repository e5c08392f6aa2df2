// Sparse Cholesky factorisation by dense fronts. Eigen's works column by column, and cannot be
// cancelled. docs/speed.md compares the two, under "Linear algebra".
#pragma once

#include <Eigen/Core>

#include "base/execution.h"
#include "linear/dissection.h"

namespace rubbersheet {

class Multifrontal {
 public:
  explicit Multifrontal(std::vector<Front> fronts) : fronts_(std::move(fronts)) {}

  /// How many numbers the factor will hold.
  double entries() const;
  /// How long factorise() will take.
  double seconds() const;

  /// False if the matrix is not positive definite to working precision.
  bool factorise(const SparseRows& matrix, const Execution& execution);
  /// `values` has a few columns.
  Eigen::MatrixXd solve(Eigen::MatrixXd values) const;
  Eigen::VectorXd inverse_diagonal(const Execution& execution) const;
  /// Replaces the values of `pattern`, the matrix that was factorised, with those of its inverse.
  /// Each row's columns must ascend.
  void invert_on(SparseRows& pattern, const Execution& execution) const;

 private:
  /// Gets a front's part of the inverse, as an upper triangle, and each unknown's place in it.
  using FrontUse =
      std::function<void(const Front&, const Eigen::MatrixXd&, std::span<const Eigen::Index>)>;
  void for_each_inverse_front(const Execution& execution, const FrontUse& use) const;

  /// Of a front's matrix (A Cᵀ; C D), after its children's updates.
  struct Blocks {
    /// The Cholesky factor of A.
    Eigen::MatrixXd own;
    /// C.
    Eigen::MatrixXd coupling;
  };

  /// Writes each of the front's unknowns' position in it.
  void number(const Front& front, std::vector<Eigen::Index>& position) const;

  std::vector<Front> fronts_;
  std::vector<Blocks> blocks_;
  std::size_t size_ = 0;
};

}  // namespace rubbersheet
