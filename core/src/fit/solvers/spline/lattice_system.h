// The normal equations of a B-spline grid. It fits what the best affine map leaves, and its penalty
// is the thin plate's, so that `smoothing` means the same for both.
#pragma once

#include "fit/fit.h"
#include "linear/multifrontal.h"
#include "maps/types/lattice_map.h"

namespace rubbersheet {

class LatticeSystem {
 public:
  /// `matches` do not lie on one line.
  LatticeSystem(std::vector<Match> matches, const Lattice& lattice, const Execution& execution);

  struct Solution {
    SparseRows matrix;
    Multifrontal factor;
    /// A row for each control point.
    Eigen::MatrixXd moves;
  };

  /// What solve() takes.
  double seconds() const { return unfactorised_.seconds() + step_seconds(2.0 * controls()); }
  Solution solve(double smoothing, const Execution& execution) const;
  MapPtr map_of(const Solution& solution) const;

  double spacing() const { return lattice_.spacing; }
  std::span<const Match> matches() const { return matches_; }
  /// For every `stride`th match.
  std::vector<ErrorEstimate> estimate_errors(Solution solution, std::size_t stride,
                                             const Execution& execution) const;

 private:
  /// The 16 control points that act on a match.
  struct Support {
    std::array<std::uint32_t, 16> control;
    std::array<double, 16> weight;
  };

  int controls() const { return lattice_.columns() * lattice_.rows(); }
  Support support_of(const Match& match) const;
  /// Calls `use(entry, product of weights)` for every two of the support's control points.
  template <class Matrix, class Use>
  void for_each_entry(Matrix& matrix, const Support& support, const Use& use) const;
  void add_to(SparseRows& matrix, const Support& support, double weight) const;
  static void add_to(Eigen::MatrixXd& values, const Support& support, Point pull);
  Point miss_of(const Match& match, const Support& support, const Eigen::MatrixXd& moves) const;
  void meet_exact(Solution& solution, double weight) const;

  std::vector<Match> matches_;
  std::vector<double> weights_;
  Lattice lattice_;
  Move affine_;
  double usual_weight_;
  double total_weight_ = 0;
  /// Of a cell, in the normalised frame.
  double cell_area_;
  SparseRows bending_;
  SparseRows data_;
  Eigen::MatrixXd pulls_;
  Multifrontal unfactorised_{{}};
};

}  // namespace rubbersheet
