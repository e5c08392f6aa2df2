#include "match/pictures/cosine_homography.h"

#include <Eigen/LU>
#include <numbers>

#include "fit/solvers/projective/homography.h"
#include "linear/cholesky.h"

namespace rubbersheet::pictures {
namespace {

using Eigen::Index;

constexpr Index kMostTermsAlong = 24;
using CosineValues = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, kMostTermsAlong>;

// Returns cos(k π share) for each k below `count`, by Chebyshev's recurrence.
CosineValues cosines_at(double share, Index count) {
  CosineValues values = CosineValues::Ones(count);
  const double first = std::cos(std::numbers::pi * std::clamp(share, 0.0, 1.0));
  for (Index k = 1; k < count; ++k)
    values[k] = k == 1 ? first : 2 * first * values[k - 1] - values[k - 2];
  return values;
}

std::pair<CosineValues, CosineValues> cosines_at(const CosineHomography& map, Point p) {
  const Point offset = p - map.basis_box.low;
  return {
      cosines_at(offset.x / map.basis_box.size().x, map.terms_across),
      cosines_at(offset.y / map.basis_box.size().y, map.coefficients.rows() / map.terms_across)};
}

// Fits the cosine terms to the residuals of `map`, as a reduced-rank Gaussian process (Solin and
// Särkkä, 2020): ridge regression in which each term's prior follows a Matérn spectrum. The ridge
// is chosen by marginal likelihood. If no bend is likeliest, `map` is left as it is.
void fit_cosine_terms(CosineHomography& map, std::span<const Match> matches, const Box& region,
                      int most_terms) {
  // Neighbouring blocks overlap and so share their errors. This many count as one measurement.
  constexpr double kOverlapFactor = 2;
  const Point size = region.size();
  const auto along = [&](double aspect) {
    return std::clamp<Index>(std::lround(std::sqrt(most_terms * aspect)), 2, kMostTermsAlong);
  };
  CosineHomography bent = map;
  bent.basis_box = region.grown_by_share(0.15);
  bent.terms_across = along(size.x / size.y);
  const Index count = bent.terms_across * along(size.y / size.x);
  bent.coefficients.setZero(count, 2);
  Eigen::VectorXd prior(count);
  for (Index k = 0; k < count; ++k) {
    const auto [down, across] = std::div(k, bent.terms_across);
    const Point frequency{static_cast<double>(across) / size.x, static_cast<double>(down) / size.y};
    prior[k] = std::pow(2 + size.x * size.y * dot(frequency, frequency), -1.5);
  }
  Eigen::MatrixXd basis(count, matches.size());
  Eigen::MatrixXd residuals(matches.size(), 2);
  double total = 0;
  for (Index i = 0; i < basis.cols(); ++i) {
    const Match& match = matches[i];
    const auto [across, down] = cosines_at(bent, match.from);
    const double root = std::sqrt(match.weight);
    basis.col(i).reshaped(across.size(), down.size()) = root * across * down.transpose();
    const Point residual = root * (match.to - map(match.from));
    residuals.row(i) << residual.x, residual.y;
    total += match.weight;
  }
  basis.array().colwise() *= prior.array();
  Eigen::MatrixXd normal = Eigen::MatrixXd::Zero(count, count);
  add_square(block_of(normal), 1, block_of(basis), 1);
  const Eigen::MatrixXd projections = basis * residuals;
  const double independent = static_cast<double>(matches.size()) / kOverlapFactor;
  const double total_squares = residuals.squaredNorm();
  double least = independent * std::log(total_squares);
  for (int decade = 2; decade <= 10; ++decade) {
    const double ridge = total * std::pow(10.0, -decade);
    Eigen::MatrixXd factor = normal / ridge;
    factor.diagonal().array() += 1;
    if (!cholesky(factor, {.threads = 1})) break;
    Eigen::MatrixXd solution = projections / ridge;
    cholesky_solve(factor, solution);
    const double cost =
        independent * std::log(total_squares - (projections.array() * solution.array()).sum()) +
        2 * factor.diagonal().array().log().sum();
    if (cost < least) {
      least = cost;
      bent.coefficients = prior.asDiagonal() * solution;
      map = bent;
    } else if (!(cost < least + 4)) {
      break;
    }
  }
}

CosineHomography in_pixels(const NormalisedMatches& normalised, const Eigen::Matrix3d& homography) {
  CosineHomography map;
  map.homography = normalised.to.matrix().inverse() * homography * normalised.from.matrix();
  return map;
}

}  // namespace

CosineHomography::CosineHomography(const Move& affine) {
  const Matrix2& m = affine.linear;
  homography << m.xx, m.xy, affine.shift.x, m.yx, m.yy, affine.shift.y, 0, 0, 1;
}

Point CosineHomography::operator()(Point target) const {
  const Eigen::Vector3d h = homography * Eigen::Vector3d(target.x, target.y, 1);
  if (!(h.z() > 0)) return kNowhere;
  Point p{h.x() / h.z(), h.y() / h.z()};
  if (terms_across == 0) return p;
  const auto [across, down] = cosines_at(*this, target);
  for (Index j = 0; j < down.size(); ++j) {
    const auto row = coefficients.middleRows(j * terms_across, terms_across);
    p = p + down[j] * Point{row.col(0).dot(across), row.col(1).dot(across)};
  }
  return p;
}

Matrix2 CosineHomography::jacobian_at(Point target) const {
  const Point here = (*this)(target);
  const Point across = (*this)(target + Point{1, 0}) - here;
  const Point down = (*this)(target + Point{0, 1}) - here;
  return {across.x, down.x, across.y, down.y};
}

std::optional<CosineHomography> fit_global_map(std::span<const Match> matches, bool mirrored,
                                               bool perspective) {
  constexpr std::size_t kFewestForAffine = 5;
  constexpr std::size_t kFewestForPerspective = 10;
  if (matches.size() < 2) return std::nullopt;
  const PrincipalAxes spread = principal_axes(matches, &Match::from);
  if (!(spread.major > 0 && principal_axes(matches, &Match::to).major > 0)) return std::nullopt;
  if (matches.size() < kFewestForAffine || spread.minor < 0.02 * spread.major)
    return CosineHomography(solve_similarity(matches, mirrored).map());
  CosineHomography map(fit_affine(matches));
  if (perspective && matches.size() >= kFewestForPerspective) {
    const NormalisedMatches normalised(matches);
    if (const auto homography = fit_homography(normalised.lifted, {.threads = 1}))
      map = in_pixels(normalised, homography->matrix);
  }
  const double area = determinant(map.jacobian_at(spread.centroid));
  return (mirrored ? area < 0 : area > 0) ? std::optional(map) : std::nullopt;
}

std::optional<CosineHomography> fit_to_given(std::span<const Match> matches, bool mirrored) {
  if (matches.size() < 4 || principal_axes(matches, &Match::from).minor < 1) return std::nullopt;
  const NormalisedMatches normalised(matches);
  CosineHomography map =
      in_pixels(normalised, fit_homography_or_affine(normalised, {.threads = 1}).matrix);
  if ((map.homography.determinant() < 0) != mirrored) return std::nullopt;
  if (matches.size() > 6)
    fit_cosine_terms(map, matches, Box::around(side_of(matches, &Match::from)), 36);
  return map;
}

std::optional<RobustFit> refit_robustly(const CosineHomography& start,
                                        std::span<const Match> matches, const Box& region,
                                        int most_terms, double cell) {
  // The biweight reaches 0 at kReach times the median residual, but never nearer than kLeastReach
  // cells.
  constexpr double kReach = 3.5;
  constexpr double kLeastReach = 0.7;
  constexpr int kRounds = 4;
  if (matches.empty()) return std::nullopt;
  const bool mirrored = start.homography.determinant() < 0;
  RobustFit fit{start, std::vector<double>(matches.size(), 1), 0};
  for (int round = 0;; ++round) {
    std::vector<double> residuals;
    std::vector<std::pair<double, double>> weighted;
    double half = 0;
    for (const Match& match : matches) {
      const double residual = distance(fit.map(match.from), match.to);
      residuals.push_back(std::isfinite(residual) ? residual : kInfinity);
      half += weighted.emplace_back(residuals.back(), std::sqrt(match.weight)).second / 2;
    }
    std::ranges::sort(weighted);
    for (const auto& [residual, weight] : weighted) {
      if (half > 0) fit.residual = residual;
      half -= weight;
    }
    // The first round is lenient, to admit parts of the picture that the map does not follow yet.
    const double reach = std::max(kReach * fit.residual, (round == 0 ? 6 : kLeastReach) * cell);
    std::vector<Match> inliers;
    for (std::size_t i = 0; i < matches.size(); ++i) {
      fit.robust_weights[i] =
          residuals[i] < reach ? std::pow(1 - std::pow(residuals[i] / reach, 2), 2) : 0;
      if (fit.robust_weights[i] > 1e-3)
        inliers.push_back(
            {matches[i].from, matches[i].to, fit.robust_weights[i] * matches[i].weight});
    }
    if (round == kRounds) return fit;
    if (round == 0 || round == 2 || most_terms == 0) {
      const std::optional<CosineHomography> flat = fit_global_map(inliers, mirrored, true);
      if (!flat) return std::nullopt;
      fit.map = *flat;
    }
    fit.map.terms_across = 0;
    if (most_terms > 0) fit_cosine_terms(fit.map, inliers, region, most_terms);
  }
}

}  // namespace rubbersheet::pictures
