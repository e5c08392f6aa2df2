#include "fit/solvers/projective/two_views.h"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <numbers>

namespace rubbersheet {
namespace {

using Eigen::Matrix3d;
using Eigen::MatrixXd;
using Eigen::Vector3d;
using Vector9 = Eigen::Matrix<double, 9, 1>;
using Matrix9 = Eigen::Matrix<double, 9, 9>;
// Its eigenvectors come smallest first.
using Spectrum = Eigen::SelfAdjointEigenSolver<MatrixXd>;

Matrix3d by_rows(const Vector9& entries) {
  return Eigen::Map<const Matrix3d>(entries.data()).transpose();
}

// The real roots of c[3] t³ + c[2] t² + c[1] t + c[0].
std::vector<double> cubic_roots(const std::array<double, 4>& c) {
  const double a = c[2] / c[3];
  const double q = (a * a - 3 * c[1] / c[3]) / 9;
  const double r = (2 * a * a * a - 9 * a * c[1] / c[3] + 27 * c[0] / c[3]) / 54;
  if (!std::isfinite(r)) return {0};
  if (r * r >= q * q * q) {
    const double u = -std::cbrt(r + std::copysign(std::sqrt(r * r - q * q * q), r));
    return {u + (u != 0 ? q / u : 0) - a / 3};
  }
  const double angle = std::acos(std::clamp(r / std::sqrt(q * q * q), -1.0, 1.0));
  std::vector<double> roots;
  for (int k = 0; k < 3; ++k) {
    roots.push_back(-2 * std::sqrt(q) * std::cos((angle + 2 * std::numbers::pi * k) / 3) - a / 3);
  }
  return roots;
}

}  // namespace

std::optional<Matrix3d> linear_homography(std::span<const HomogeneousMatch> matches) {
  Matrix9 normal = Matrix9::Zero();
  for (const HomogeneousMatch& m : matches) {
    for (Eigen::Index axis = 0; axis < 2; ++axis) {
      Vector9 row = Vector9::Zero();
      row.segment<3>(3 * axis) = m.weight * m.from;
      row.tail<3>() = -m.weight * m.to[axis] * m.from;
      normal += row * row.transpose();
    }
  }
  const Spectrum spectrum{MatrixXd(normal)};
  // The matches determine no homography if a second solution is within rounding of the first, or if
  // the solution collapses the plane.
  if (!(spectrum.eigenvalues()[1] > 1e-15 * spectrum.eigenvalues()[8])) return std::nullopt;
  const Matrix3d h = by_rows(spectrum.eigenvectors().col(0));
  if (!(std::abs(h.determinant()) > 1e-9) || h(2, 2) == 0) return std::nullopt;
  return h / h(2, 2);
}

std::vector<Matrix3d> linear_fundamentals(std::span<const HomogeneousMatch> matches) {
  Matrix9 normal = Matrix9::Zero();
  for (const HomogeneousMatch& m : matches) {
    Vector9 row;
    row << m.to.x() * m.from, m.to.y() * m.from, m.from;
    normal += m.weight * m.weight * row * row.transpose();
  }
  const Spectrum spectrum{MatrixXd(normal)};
  const Matrix3d f = by_rows(spectrum.eigenvectors().col(0));
  if (matches.size() > 7) {
    const Vector3d e = epipole_of(f);
    return {f - e * (e.transpose() * f)};
  }
  // Seven matches leave the pencil f + t g, in which a fundamental matrix has determinant 0.
  const Matrix3d g = by_rows(spectrum.eigenvectors().col(1));
  const double plus = (f + g).determinant();
  const double minus = (f - g).determinant();
  std::vector<Matrix3d> found;
  for (const double t : cubic_roots({f.determinant(), (plus - minus) / 2 - g.determinant(),
                                     (plus + minus) / 2 - f.determinant(), g.determinant()})) {
    found.emplace_back((f + t * g).normalized());
  }
  return found;
}

Matrix3d affine_fundamental(std::span<const HomogeneousMatch> matches) {
  const auto joined = [](const HomogeneousMatch& m) {
    return Eigen::Vector4d(m.to.x(), m.to.y(), m.from.x(), m.from.y());
  };
  Eigen::Vector4d mean = Eigen::Vector4d::Zero();
  double total = 0;
  for (const HomogeneousMatch& m : matches) {
    total += m.weight * m.weight;
    mean += m.weight * m.weight / total * (joined(m) - mean);
  }
  Eigen::Matrix4d scatter = Eigen::Matrix4d::Zero();
  for (const HomogeneousMatch& m : matches) {
    const Eigen::Vector4d offset = m.weight * (joined(m) - mean);
    scatter += offset * offset.transpose();
  }
  const Eigen::Vector4d n = Spectrum(MatrixXd(scatter)).eigenvectors().col(0);
  Matrix3d f;
  f << 0, 0, n[0], 0, 0, n[1], n[2], n[3], -n.dot(mean);
  return f;
}

Vector3d epipole_of(const Matrix3d& fundamental) {
  return Spectrum(MatrixXd(Matrix3d(fundamental * fundamental.transpose()))).eigenvectors().col(0);
}

}  // namespace rubbersheet
