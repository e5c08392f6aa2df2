// K is definite only on weights with Pᵀ w = 0. With U an orthonormal basis of P's columns and
// Q = I - U Uᵀ, the matrix B = Q K Q + γ U Uᵀ is definite everywhere and acts as K does on those
// weights. So Cholesky serves, at half the cost of factorising the bordered system.
#include <Eigen/LU>

#include "base/limits.h"
#include "base/parallel.h"
#include "fit/solvers/spline/feature_basis.h"
#include "linear/cholesky.h"
#include "maps/summation/sums.h"

namespace rubbersheet {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

class DenseSolver final : public SplineSolver {
 public:
  bool factorise(const SplineSystem& system, const Execution& execution) {
    const auto n = static_cast<Index>(system.places.size());
    // Heavy smoothing beside exact pairs would otherwise drown the kernel in rounding.
    scale_ = (1 + Eigen::Map<const VectorXd>(system.ridge.data(), n).array()).rsqrt();
    if (!orthonormalise(system)) return false;
    assemble(system, execution);
    if (cholesky(factor_, execution)) return true;

    // r log r alone is not definite at every scale, and may still be far from singular.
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
    MatrixXd w = off_polynomials(scaled);
    if (factor_.size() > 0) {
      cholesky_solve(factor_, w);
    } else {
      w = lu_.solve(MatrixXd(w));
    }
    w = off_polynomials(w);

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

  // The solution for each unit vector of values: weights Q B⁻¹ Q, and from them the polynomials.
  MatrixXd cardinal_coefficients(const Execution& execution) const {
    const Index n = scale_.size();
    MatrixXd e(n + u_.cols(), n);
    e.topRows(n) = off_polynomials(
        off_polynomials(factor_.size() > 0 ? cholesky_inverse(factor_, execution) : lu_.inverse())
            .transpose());
    if (u_.cols() > 0) {
      const MatrixXd rc = u_.transpose() - ku_.transpose().lazyProduct(e.topRows(n));
      e.bottomRows(3) = r_.inverse().lazyProduct(rc);
    }
    e.topRows(n).array().colwise() *= scale_.array();
    return e * scale_.asDiagonal();
  }

 private:
  MatrixXd off_polynomials(const MatrixXd& m) const {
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

}  // namespace rubbersheet
