// For compact kernels K is sparse and positive definite. The affine part is eliminated through the
// 3x3 matrix Pᵀ K⁻¹ P.
#include <Eigen/LU>
#include <atomic>

#include "base/limits.h"
#include "base/parallel.h"
#include "fit/solvers/spline/system.h"
#include "geometry/neighbours.h"
#include "linear/multifrontal.h"

namespace rubbersheet {
namespace {

SparseRows kernel_matrix(const SplineSystem& system, const Execution& execution) {
  constexpr std::size_t kTogether = 512;
  const std::size_t n = system.places.size();
  const Neighbours index(system.places);
  SparseRows matrix;
  matrix.rows.resize(n);
  std::atomic<std::size_t> entries = 0;
  parallel_for(
      (n + kTogether - 1) / kTogether, execution.threads, [&](std::size_t group, int worker) {
        if (worker == 0)
          execution.checkpoint(static_cast<double>(group * kTogether) / static_cast<double>(n));
        std::vector<std::uint32_t> near;
        std::vector<double> squared;
        std::vector<double> values;
        for (std::size_t j = group * kTogether; j < std::min(n, (group + 1) * kTogether); ++j) {
          const Point place = system.places[j];
          index.within(place, system.basis.shape, near);
          entries += near.size();
          if (static_cast<double>(entries) > 2 * limits::kSparseEntries) {
            fail(
                error_code::kTooLarge,
                message(
                    "Some points have too many neighbours within the shape. Set a smaller shape."));
          }
          squared.clear();
          for (const std::uint32_t i : near)
            squared.push_back(dot(system.places[i] - place, system.places[i] - place));
          squared.resize(padded(near.size()));
          values.resize(squared.size());
          system.basis.evaluate(squared.data(), squared.size(), values.data(), nullptr);
          matrix.rows[j].reserve(near.size());
          for (std::size_t i = 0; i < near.size(); ++i) {
            matrix.rows[j].push_back({near[i], values[i] + (near[i] == j ? system.ridge[j] : 0)});
          }
        }
      });
  // Finding, ordering and dissecting them.
  execution.spend(step_seconds(0.04 * static_cast<double>(entries) + static_cast<double>(n)));
  return matrix;
}

class SparseSolver final : public SplineSolver {
 public:
  bool factorise(const SplineSystem& system, const Execution& execution) {
    const SparseRows matrix = kernel_matrix(system, execution);
    factor_ = Multifrontal(dissect(matrix, system.places));
    // Memory grows with the square of the shape, and time with its cube.
    const double excess = std::max(std::sqrt(factor_.entries() / limits::kSparseFactorEntries),
                                   std::cbrt(factor_.seconds() / limits::kAttemptSeconds));
    if (excess > 1) {
      fail(error_code::kTooLarge,
           message(
               "These pairs overlap too much for a shape of {0} pixels. Set shape to {1} or less.",
               system.basis.shape, 0.9 * system.basis.shape / excess));
    }
    if (!factor_.factorise(matrix, execution)) return false;

    Eigen::MatrixXd p = Eigen::MatrixXd::Zero(std::ssize(system.places), 3);
    inverse_p_ = p;
    inverse_schur_.setZero();
    if (!system.affine_part) return true;
    for (Eigen::Index i = 0; i < p.rows(); ++i) {
      p.row(i) = Eigen::RowVector3d(system.polynomial_at(system.places[i]).data());
    }
    inverse_p_ = factor_.solve(p);
    inverse_schur_ = Eigen::Matrix3d(p.transpose().lazyProduct(inverse_p_)).inverse();
    return inverse_schur_.allFinite();
  }

  SplineSolution solve(std::span<const Point> values) const override {
    Eigen::MatrixXd v(values.size(), 2);
    for (Eigen::Index i = 0; i < v.rows(); ++i) v.row(i) << values[i].x, values[i].y;
    const Eigen::Matrix<double, 3, 2> projected = inverse_p_.transpose().lazyProduct(v);
    const Eigen::Matrix<double, 3, 2> c = inverse_schur_ * projected;
    Eigen::MatrixXd w = factor_.solve(v);
    w -= inverse_p_.lazyProduct(c);
    SplineSolution solution;
    for (Eigen::Index i = 0; i < w.rows(); ++i) solution.weights.push_back({w(i, 0), w(i, 1)});
    for (Eigen::Index i = 0; i < 3; ++i) solution.polynomial[i] = {c(i, 0), c(i, 1)};
    return solution;
  }

  std::vector<double> inverse_diagonal(const Execution& execution) const override {
    const Eigen::VectorXd of_kernel = factor_.inverse_diagonal(execution);
    std::vector<double> diagonal(of_kernel.size());
    for (Eigen::Index i = 0; i < of_kernel.size(); ++i) {
      const Eigen::Vector3d p = inverse_p_.row(i);
      const double of_k = of_kernel[i];
      const double whole = of_k - p.dot(inverse_schur_ * p);
      diagonal[i] = whole > 1e-11 * of_k ? whole : 0;
    }
    return diagonal;
  }

 private:
  Multifrontal factor_{{}};
  Eigen::MatrixXd inverse_p_;
  Eigen::Matrix3d inverse_schur_;
};

}  // namespace

std::unique_ptr<SplineSolver> factorise_sparse(const SplineSystem& system,
                                               const Execution& execution) {
  auto solver = std::make_unique<SparseSolver>();
  return solver->factorise(system, execution) ? std::move(solver) : nullptr;
}

}  // namespace rubbersheet
