// Two direct solvers for a spline's system: dense Cholesky by the null-space method, and sparse
// Cholesky for kernels of compact support.
#include "fit/solvers/spline/system.h"

#include <Eigen/LU>
#include <atomic>

#include "base/failure.h"
#include "base/limits.h"
#include "base/parallel.h"
#include "geometry/neighbours.h"
#include "linear/cholesky.h"
#include "linear/multifrontal.h"
#include "maps/summation/sums.h"

namespace rubbersheet {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

// K is definite only on weights with Pᵀ w = 0. With U an orthonormal basis of P's columns and Q = I
// - U Uᵀ, the matrix B = Q K Q + γ U Uᵀ is definite everywhere, and acts as K does on those
// weights. So Cholesky serves, at half the cost of factorising the bordered system.
class DenseSolver final : public SplineSolver {
 public:
  bool factorise(const SplineSystem& system, const Execution& execution) {
    const auto n = static_cast<Index>(system.places.size());
    // Rows and columns are scaled by their ridge. Otherwise heavy smoothing beside exact pairs
    // would lose the kernel in rounding.
    scale_ = (1 + Eigen::Map<const VectorXd>(system.ridge.data(), n).array()).rsqrt();
    if (!orthonormalise(system)) return false;
    assemble(system, execution);
    if (cholesky(factor_, execution)) return true;

    // r log r is the one kernel that is not definite at every scale. Its system may still be far
    // from singular, so LU is tried.
    if (system.basis.kernel != Kernel::r_log_r || n > limits::kIndefiniteCentres) return false;
    assemble(system, execution);
    execution.spend(eigen_seconds(std::pow(n, 3) * 2 / 3));
    lu_.compute(MatrixXd(factor_.selfadjointView<Eigen::Lower>()));
    factor_ = {};
    return true;
  }

  SplineSolution solve(std::span<const Point> values) const override {
    MatrixXd scaled(scale_.size(), 2);
    for (Index i = 0; i < scaled.rows(); ++i) scaled.row(i) << values[i].x, values[i].y;
    scaled.array().colwise() *= scale_.array();
    MatrixXd w = project_to_null_space(scaled);
    if (factor_.size() > 0) {
      cholesky_solve(factor_, w);
    } else {
      w = lu_.solve(MatrixXd(w));
    }
    w = project_to_null_space(w);

    SplineSolution solution;
    for (Index i = 0; i < w.rows(); ++i) {
      solution.weights.push_back(scale_[i] * Point{w(i, 0), w(i, 1)});
    }
    const MatrixXd rc = u_.transpose().lazyProduct(scaled) - ku_.transpose().lazyProduct(w);
    for (Index i = rc.rows() - 1; i >= 0; --i) {
      Point c{rc(i, 0), rc(i, 1)};
      for (Index j = i + 1; j < rc.rows(); ++j) c = c - r_(i, j) * solution.polynomial[j];
      solution.polynomial[i] = (1 / r_(i, i)) * c;
    }
    return solution;
  }

  std::vector<double> inverse_diagonal(const Execution& execution) const override {
    const VectorXd of_b = factor_.size() > 0 ? cholesky_inverse_diagonal(factor_, execution)
                                             : VectorXd(lu_.inverse().diagonal());
    std::vector<double> diagonal(of_b.size());
    for (Index i = 0; i < of_b.size(); ++i) {
      const double leverage = u_.row(i).squaredNorm();
      diagonal[i] =
          leverage > 1 - 1e-11 ? 0 : (of_b[i] - leverage / gamma_) * scale_[i] * scale_[i];
    }
    return diagonal;
  }

  // The solution for each unit vector of values. The weights are Q B⁻¹ Q, and c follows from them.
  MatrixXd cardinal_coefficients(const Execution& execution) const {
    const Index n = scale_.size();
    MatrixXd e(n + u_.cols(), n);
    e.topRows(n) = project_to_null_space(
        project_to_null_space(factor_.size() > 0 ? cholesky_inverse(factor_, execution)
                                                 : lu_.inverse())
            .transpose());
    if (u_.cols() > 0) {
      const MatrixXd rc = u_.transpose() - ku_.transpose().lazyProduct(e.topRows(n));
      e.bottomRows(3) = r_.inverse().lazyProduct(rc);
    }
    e.topRows(n).array().colwise() *= scale_.array();
    return e * scale_.asDiagonal();
  }

 private:
  MatrixXd project_to_null_space(const MatrixXd& m) const {
    const MatrixXd along = u_.transpose().lazyProduct(m);
    return m - u_.lazyProduct(along);
  }

  // P = U R, by Gram-Schmidt run twice.
  bool orthonormalise(const SplineSystem& system) {
    u_.resize(scale_.size(), system.affine_part ? 3 : 0);
    r_.setZero();
    for (Index j = 0; j < u_.cols(); ++j) {
      for (Index i = 0; i < u_.rows(); ++i) {
        u_(i, j) = scale_[i] * system.polynomial_at(system.places[i])[j];
      }
      for (Index pass = 0; pass < 2 * j; ++pass) {
        const double along = u_.col(pass % j).dot(u_.col(j));
        r_(pass % j, j) += along;
        u_.col(j) -= along * u_.col(pass % j);
      }
      r_(j, j) = u_.col(j).norm();
      if (!(r_(j, j) > 1e-14 * r_(0, 0))) return false;
      u_.col(j) /= r_(j, j);
    }
    return true;
  }

  // The lower triangle of B = K - U Zᵀ - Z Uᵀ, where Z = K U - U (Uᵀ K U + γ I) / 2.
  void assemble(const SplineSystem& system, const Execution& execution) {
    const Index n = scale_.size();
    std::vector<Centre> centres;
    for (const Point place : system.places) centres.push_back({place});
    CentreColumns columns;
    columns.assign(centres);

    execution.spend(kernel_seconds(std::pow(n, 2)) + memory_seconds(2 * std::pow(n, 2)));
    factor_.resize(n, n);
    ku_.resize(n, u_.cols());
    for_each_column(execution, [&](Index j, VectorXd& buffer) {
      kernel_row(system.basis, columns, n, system.places[j], buffer.data());
      auto column = buffer.head(n);
      column[j] += system.ridge[j];
      column.array() *= scale_[j] * scale_.array();
      for (Index c = 0; c < u_.cols(); ++c) ku_(j, c) = column.dot(u_.col(c));
      factor_.col(j).tail(n - j) = column.tail(n - j);
      // The factorisation adds into a band above the diagonal, which must hold numbers.
      factor_.col(j).head(j).tail(std::min<Index>(j, 256)).setZero();
    });
    if (!system.affine_part) return;

    MatrixXd inner = u_.transpose().lazyProduct(ku_);
    const double trace_of_qkq = factor_.trace() - inner.trace();
    gamma_ = n > 3 ? std::max(std::abs(trace_of_qkq) / static_cast<double>(n - 3), 1e-12) : 1;
    inner.diagonal().array() += gamma_;
    const MatrixXd z = ku_ - 0.5 * u_.lazyProduct(inner);
    for_each_column(execution, [&](Index j, VectorXd& /*buffer*/) {
      for (Index c = 0; c < 3; ++c) {
        factor_.col(j).tail(n - j) -=
            z(j, c) * u_.col(c).tail(n - j) + u_(j, c) * z.col(c).tail(n - j);
      }
    });
  }

  template <class Work>
  void for_each_column(const Execution& execution, const Work& work) const {
    constexpr Index kTogether = 256;
    const Index n = scale_.size();
    parallel_for((n + kTogether - 1) / kTogether, execution.threads, [&](std::size_t group, int) {
      VectorXd buffer(padded(n));
      const Index first = static_cast<Index>(group) * kTogether;
      for (Index j = first; j < std::min(n, first + kTogether); ++j) work(j, buffer);
    });
  }

  VectorXd scale_;
  MatrixXd u_;
  Eigen::Matrix3d r_;
  MatrixXd ku_;
  double gamma_ = 1;
  MatrixXd factor_;
  Eigen::PartialPivLU<MatrixXd> lu_;
};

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
                error_codes::kTooLarge,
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
  // This pays for finding the entries, and for their nested dissection.
  execution.spend(step_seconds(0.04 * static_cast<double>(entries) + static_cast<double>(n)));
  return matrix;
}

// For compact kernels K is sparse and positive definite. The affine part is eliminated through its
// Schur complement, the 3x3 matrix Pᵀ K⁻¹ P.
class SparseSolver final : public SplineSolver {
 public:
  bool factorise(const SplineSystem& system, const Execution& execution) {
    const SparseRows matrix = kernel_matrix(system, execution);
    factor_ = Multifrontal(dissect(matrix, system.places));
    // Memory grows with the square of the shape, and time with its cube.
    const double excess = std::max(std::sqrt(factor_.entries() / limits::kSparseFactorEntries),
                                   std::cbrt(factor_.seconds() / limits::kFirstFitSeconds));
    if (excess > 1) {
      fail(error_codes::kTooLarge,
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

// Counts on a sample, so that a job that is too large is refused at once.
double mean_neighbours(std::span<const Point> places, double radius) {
  constexpr std::size_t kSampled = 64;
  const std::size_t stride = places.size() / kSampled + 1;
  double found = 0;
  double sampled = 0;
  for (std::size_t i = 0; i < places.size(); i += stride, ++sampled) {
    for (const Point other : places) {
      found += dot(other - places[i], other - places[i]) < radius * radius ? 1 : 0;
    }
  }
  return found / sampled;
}

}  // namespace

std::unique_ptr<SplineSolver> factorise_dense(const SplineSystem& system,
                                              const Execution& execution) {
  auto solver = std::make_unique<DenseSolver>();
  return solver->factorise(system, execution) ? std::move(solver) : nullptr;
}

MatrixXd cardinal_coefficients(const SplineSystem& system, const Execution& execution) {
  DenseSolver solver;
  return solver.factorise(system, execution) ? solver.cardinal_coefficients(execution) : MatrixXd();
}

std::unique_ptr<SplineSolver> factorise(const SplineSystem& system, const Execution& execution) {
  const std::size_t count = system.places.size();
  if (!system.basis.is_compact()) return factorise_dense(system, execution);
  const double neighbours = mean_neighbours(system.places, system.basis.shape);
  const double entries = neighbours * static_cast<double>(count);
  // With a twentieth of the matrix filled, its factor is nearly full anyway.
  if (count <= limits::kDenseCentres &&
      neighbours > std::max(64.0, 0.05 * static_cast<double>(count))) {
    return factorise_dense(system, execution);
  }
  if (entries > limits::kSparseEntries) {
    fail(error_codes::kTooLarge,
         message("With a shape of {0} pixels each point has about {1} neighbours, too many for {2} "
                 "pairs. Set shape to {3} or less.",
                 system.basis.shape, std::round(neighbours), count,
                 0.9 * system.basis.shape * std::sqrt(limits::kSparseEntries / entries)));
  }
  auto solver = std::make_unique<SparseSolver>();
  return solver->factorise(system, execution) ? std::move(solver) : nullptr;
}

}  // namespace rubbersheet
