#include "fit/spline/feature_basis.h"

#include "fit/spline/problem.h"
#include "linear/product.h"

namespace rubbersheet {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

// Each next centre is the match farthest from those already taken.
std::vector<Match> spread_out(std::span<const Match> matches, std::size_t count) {
  const Spread spread = spread_of(matches, &Match::from);
  std::vector<double> apart(matches.size(), kInfinity);
  std::vector<Match> centres;
  const auto merit = [&](std::size_t i) {
    const Point p = matches[i].from;
    if (centres.empty()) return distance(p, spread.centroid);
    if (centres.size() != 2) return apart[i];
    return std::abs(cross(centres[1].from - centres[0].from, p - centres[0].from));
  };
  while (centres.size() < count) {
    std::size_t best = 0;
    double most = -1;
    for (std::size_t i = 0; i < matches.size(); ++i) {
      if (const double value = merit(i); value > most) std::tie(best, most) = std::pair(i, value);
    }
    // Centres that nearly coincide add noise and no freedom worth having.
    constexpr double kClosest = 2e-3;
    if (centres.size() >= 3 && apart[best] < std::pow(kClosest * spread.radius(), 2)) break;
    centres.push_back(matches[best]);
    for (std::size_t i = 0; i < matches.size(); ++i) {
      const Point offset = matches[i].from - centres.back().from;
      apart[i] = std::min(apart[i], dot(offset, offset));
    }
  }
  return centres;
}

}  // namespace

FeatureBasis::FeatureBasis(std::span<const Match> matches, std::size_t count,
                           const Options& options, double smoothing, const Execution& execution)
    : centres_(spread_out(matches, count)) {
  const Spread spread = spread_of(matches, &Match::from);
  system_ = {basis_for(centres_, spread.radius(), options), spread.centroid, options.affine_part,
             side_of(centres_, &Match::from), std::vector<double>(centres_.size(), smoothing)};
  transposed_ = cardinal_coefficients(system_, execution).transpose();
  constexpr double kLargestCoefficient = 1e9;
  if (transposed_.size() == 0 || !(transposed_.lpNorm<Eigen::Infinity>() < kLargestCoefficient)) {
    fail(message("The fit is too ill-conditioned to use. Use fewer centres or a smaller shape."));
  }
}

MatrixXd FeatureBasis::cardinal_rows(std::span<const Match> matches) const {
  std::vector<Centre> places;
  for (const Match& match : matches) places.push_back({match.from});
  CentreColumns columns;
  columns.assign(places);
  const auto count = static_cast<Index>(matches.size());
  MatrixXd terms(padded(matches.size()), size() + planar());
  for (Index k = 0; k < size(); ++k) {
    kernel_row(system_.basis, columns, matches.size(), system_.places[k], terms.col(k).data());
  }
  for (Index i = 0; i < count; ++i) {
    for (Index c = 0; c < planar(); ++c)
      terms(i, size() + c) = system_.polynomial_at(matches[i].from)[c];
  }
  MatrixXd rows = MatrixXd::Zero(count, size());
  add_product(block_of(rows), 1, block_of(terms).part(0, 0, count, terms.cols()),
              block_of(transposed_));
  return rows;
}

MatrixXd FeatureBasis::plane_first_rows(std::span<const Match> matches) const {
  MatrixXd rows = cardinal_rows(matches);
  for (Index i = 0; i < rows.rows(); ++i) {
    for (Index c = 0; c < planar(); ++c) rows(i, c) = system_.polynomial_at(matches[i].from)[c];
  }
  return rows;
}

MatrixXd FeatureBasis::bending() const {
  MatrixXd energy = transposed_.leftCols(size());
  energy.topRows(planar()).setZero();
  energy.leftCols(planar()).setZero();
  return energy;
}

MatrixXd FeatureBasis::values_at_centres(MatrixXd plane_first) const {
  const MatrixXd plane = plane_first.topRows(planar());
  plane_first.topRows(planar()).setZero();
  for (Index k = 0; k < size(); ++k) {
    for (Index c = 0; c < planar(); ++c) {
      plane_first.row(k) += system_.polynomial_at(system_.places[k])[c] * plane.row(c);
    }
  }
  return plane_first;
}

MatrixXd FeatureBasis::coefficients(const MatrixXd& values) const {
  MatrixXd all = MatrixXd::Zero(size() + 3, values.cols());
  all.topRows(transposed_.cols()) = transposed_.transpose().lazyProduct(values);
  return all;
}

}  // namespace rubbersheet
