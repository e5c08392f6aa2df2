// Sparse Cholesky factorisation by the multifrontal method (Duff and Reid, 1983), in the order that
// nested dissection gives (George, 1973). The unknowns are points in the plane, so a straight cut
// finds each separator.
//
// Eigen's sparse Cholesky works column by column, and cannot be cancelled. `tools/bench linear`
// compares the two.
#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <span>
#include <vector>

#include "base/execution.h"
#include "rubbersheet/geometry.h"

namespace rubbersheet {

/// A symmetric matrix, with both triangles, by rows.
struct SparseRows {
  struct Entry {
    std::uint32_t column;
    double value;
  };
  std::vector<std::vector<Entry>> rows;
};

/// Some unknowns that are eliminated together, as one dense block.
struct Front {
  std::vector<std::uint32_t> own;
  /// The later unknowns that they are then coupled with, in the order of elimination.
  std::vector<std::uint32_t> rest = {};
  /// Earlier fronts. The `rest` of each lies within this front's `own` and `rest`.
  std::vector<std::size_t> children = {};
};

/// Nested dissection: the points are halved again and again, and those along each cut come after
/// both halves. The last front is the root.
std::vector<Front> dissect(const SparseRows& matrix, std::span<const Point> places);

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
