// model=polynomial: each coordinate is a polynomial in x and y, fitted by weighted least squares.
// Exact matches are fitted first, and the others are then fitted within the null space that those
// leave.
#include <Eigen/Eigenvalues>

#include "fit/constraints/scale.h"
#include "fit/models/table.h"
#include "maps/types/polynomial_map.h"

namespace rubbersheet {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

// An eigenvalue of the normal matrix below this share of the largest counts as 0. Its root is a
// millionth, which is the points' own rounding.
constexpr double kDependentTerms = 1e-12;

// Maps the points to their principal axes, with unit spread on each, so that their powers stay near
// 1.
Move normalising_map(std::span<const Match> matches) {
  const PrincipalAxes spread = principal_axes(matches, &Match::from);
  const Point along = (1 / spread.major) * Point{spread.across.y, -spread.across.x};
  const Point across = (1 / spread.minor) * spread.across;
  return affine_through(spread.centroid, {}, {along.x, along.y, across.x, across.y});
}

VectorXd monomial_vector(Point normalised, int degree) {
  return VectorXd::Map(monomials_at(normalised, degree).data(),
                       static_cast<Index>(terms_of_degree(degree)));
}

// Splits the coefficients' space by a normal matrix: into its range, with each basis vector scaled
// to unit variance, and its null space.
struct Subspaces {
  Subspaces(const MatrixXd& normal, double least) {
    const Eigen::SelfAdjointEigenSolver<MatrixXd> spectrum(normal);
    const VectorXd& values = spectrum.eigenvalues();
    const Index weak = (values.array() <= least * values.maxCoeff()).count();
    const Index strong = values.size() - weak;
    null_space = spectrum.eigenvectors().leftCols(weak);
    range = spectrum.eigenvectors().rightCols(strong) *
            values.tail(strong).array().rsqrt().matrix().asDiagonal();
  }
  MatrixXd range;
  MatrixXd null_space;
};

class PolynomialFit {
 public:
  PolynomialFit(std::span<const Match> matches, int degree)
      : matches_(matches.begin(), matches.end()),
        weights_(working_weights(matches)),
        degree_(degree),
        normalised_(normalising_map(matches)),
        centroid_(principal_axes(matches, &Match::to).centroid),
        terms_(std::ssize(matches), static_cast<Index>(terms_of_degree(degree))),
        values_(std::ssize(matches), 2) {
    VectorXd exact(terms_.rows());
    for (Index i = 0; i < terms_.rows(); ++i) {
      terms_.row(i) = monomial_vector(normalised_ * matches[i].from, degree);
      values_.row(i) << matches[i].to.x - centroid_.x, matches[i].to.y - centroid_.y;
      exact[i] = matches[i].exact() ? 1 : 0;
    }
    const Subspaces all(terms_.transpose() * terms_, kDependentTerms);
    if (all.null_space.cols() > 0) {
      fail(error_codes::kDegeneratePairs,
           message("These points do not determine a polynomial of degree {0}: they lie on a curve, "
                   "or in "
                   "too few rows or columns. Lower the degree, or use the spline model.",
                   degree));
    }
    coefficients_.setZero(terms_.cols(), 2);
    const MatrixXd null_space = fit_within(all.range, exact, kDependentTerms);
    if (null_space.cols() > 0)
      fit_within(null_space, VectorXd::Map(weights_.data(), terms_.rows()), 0);
    if (null_space.cols() == 0) last_range_.resize(terms_.cols(), 0);
  }

  MapPtr map() const {
    std::vector<Point> c;
    for (Index k = 0; k < terms_.cols(); ++k)
      c.push_back({coefficients_(k, 0), coefficients_(k, 1)});
    c[0] = c[0] + centroid_;
    return std::make_shared<PolynomialMap>(normalised_, degree_, std::move(c));
  }

  std::vector<ErrorEstimate> estimate_errors() const {
    // Below this value of 1 - leverage, the other matches may not determine the polynomial.
    constexpr double kLeastRedundancy = 1e-4;
    const VectorXd variances = (terms_ * last_range_).rowwise().squaredNorm();
    const VectorXd residuals = (terms_ * coefficients_ - values_).rowwise().norm();
    std::vector<ErrorEstimate> estimates(matches_.size());
    for (Index i = 0; i < terms_.rows(); ++i) {
      const double redundancy = matches_[i].exact() ? 0 : 1 - weights_[i] * variances[i];
      if (redundancy > kLeastRedundancy) estimates[i] = {residuals[i] / redundancy, true};
    }
    return estimates;
  }

 private:
  // Fits the weighted matches by changing the coefficients within the span of `basis`. Returns a
  // basis of the part that they leave undetermined.
  MatrixXd fit_within(const MatrixXd& basis, const VectorXd& weights, double least) {
    const MatrixXd rows = weights.cwiseSqrt().asDiagonal() * terms_ * basis;
    const Subspaces subspaces(rows.transpose() * rows, least);
    last_range_ = basis * subspaces.range;
    // The second pass is iterative refinement, which removes the rounding error of the first.
    for (int pass = 0; pass < 2; ++pass) {
      const MatrixXd gradient =
          terms_.transpose() * (weights.asDiagonal() * (values_ - terms_ * coefficients_));
      coefficients_ += last_range_ * (last_range_.transpose() * gradient);
    }
    return basis * subspaces.null_space;
  }

  std::vector<Match> matches_;
  std::vector<double> weights_;
  int degree_;
  Move normalised_;
  Point centroid_;
  MatrixXd terms_;
  MatrixXd values_;
  MatrixXd coefficients_;
  MatrixXd last_range_;
};

}  // namespace

std::size_t polynomial_terms(const Options& options) { return terms_of_degree(options.degree); }

double polynomial_variance_between(std::span<const Match> matches, int degree) {
  constexpr std::size_t kEnds = 32;
  const Move normalised = normalising_map(matches);
  MatrixXd terms(terms_of_degree(degree), matches.size());
  for (Index i = 0; i < terms.cols(); ++i)
    terms.col(i) = monomial_vector(normalised * matches[i].from, degree);
  const Subspaces subspaces(terms * terms.transpose(), kDependentTerms);
  if (subspaces.null_space.cols() > 0) return kInfinity;
  // Points that are halfway between two matches sample the hull.
  const std::size_t ends = std::min(kEnds, matches.size());
  const auto end = [&](std::size_t k) { return matches[k * matches.size() / ends].from; };
  double sum = 0;
  for (std::size_t i = 0; i < ends; ++i) {
    for (std::size_t j = 0; j < ends; ++j) {
      const VectorXd halfway = monomial_vector(normalised * (0.5 * (end(i) + end(j))), degree);
      sum += (subspaces.range.transpose() * halfway).squaredNorm();
    }
  }
  return sum / static_cast<double>(ends * ends);
}

Fit fit_polynomial(std::span<const Match> matches, const Options& options,
                   const Execution& execution) {
  // Any polynomial folds somewhere, so only the points' box and this margin are searched. It is the
  // margin that a picture usually has around its points.
  constexpr double kMargin = 0.12;
  execution.spend(eigen_seconds(10 * std::pow(polynomial_terms(options), 2) *
                                static_cast<double>(matches.size() + 200)));
  const auto solved = std::make_shared<PolynomialFit>(matches, options.degree);
  const Box box = Box::around(side_of(matches, &Match::from));
  return {.map = solved->map(),
          .estimate_errors = [solved](const Execution&) { return solved->estimate_errors(); },
          .domain = box.grown_by_share(kMargin)};
}

// A spline with as many centres as the polynomial has terms is about as stiff.
Options spline_for_polynomial(Options options, std::size_t /*matches*/) {
  options.model = Model::spline;
  options.centres = static_cast<int>(polynomial_terms(options));
  return options;
}

}  // namespace rubbersheet
