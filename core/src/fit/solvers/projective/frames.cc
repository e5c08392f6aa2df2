#include "fit/solvers/projective/frames.h"

#include <numeric>

#include "fit/constraints/weights.h"

namespace rubbersheet {
namespace {

Normalisation frame_of(std::span<const Match> matches, Point Match::* side) {
  const Spread spread = spread_of(matches, side);
  return {spread.centroid, spread.radius() > 0 ? spread.radius() : 1};
}

// `polynomial` takes (x, y, 1) in the `from` frame to homogeneous coordinates in the `to` frame.
std::shared_ptr<const RatioMap> ratio_map(const NormalisedMatches& normalised,
                                          const Eigen::Matrix3d& polynomial, const Basis& basis,
                                          std::vector<Centre> centres) {
  const Eigen::Matrix3d& p = polynomial;
  const double s = normalised.to.unit / normalised.from.unit;
  const Move affine =
      affine_through(normalised.from.origin, normalised.to.unit * Point{p(0, 2), p(1, 2)},
                     {s * p(0, 0), s * p(0, 1), s * p(1, 0), s * p(1, 1)});
  return std::make_shared<RatioMap>(
      std::make_shared<RadialSum>(affine, basis, std::move(centres)),
      Plane{normalised.from.origin, p(2, 2), (1 / normalised.from.unit) * Point{p(2, 0), p(2, 1)}},
      normalised.to.origin);
}

}  // namespace

Eigen::Matrix3d Normalisation::matrix() const {
  Eigen::Matrix3d m;
  m << 1 / unit, 0, -origin.x / unit, 0, 1 / unit, -origin.y / unit, 0, 0, 1;
  return m;
}

NormalisedMatches::NormalisedMatches(std::span<const Match> matches, bool constraints,
                                     double penalty)
    : from(frame_of(matches, &Match::from)), to(frame_of(matches, &Match::to)) {
  // Each round of multipliers then gains three digits.
  constexpr double kOverAllOthers = 1e3;
  const std::vector<double> weights = working_weights(matches, penalty);
  const double heavy = kOverAllOthers * std::accumulate(weights.begin(), weights.end(), 0.0);
  for (std::size_t i = 0; i < matches.size(); ++i) {
    const bool exact = constraints && matches[i].exact();
    lifted.push_back({from.lift(matches[i].from), to.lift(matches[i].to),
                      std::sqrt(exact ? heavy : weights[i]), exact});
  }
}

std::shared_ptr<const RatioMap> NormalisedMatches::map_of(const Eigen::Matrix3d& homography) const {
  return ratio_map(*this, homography, {}, {});
}

std::shared_ptr<const RatioMap> NormalisedMatches::map_of(const FeatureBasis& basis,
                                                          const Eigen::MatrixXd& values) const {
  const Eigen::MatrixXd c = basis.coefficients(values);
  const Eigen::Index n = basis.size();
  std::vector<Centre> centres;
  for (Eigen::Index k = 0; k < n; ++k) {
    centres.push_back({basis.system().places[k], {to.unit * c(k, 0), to.unit * c(k, 1), c(k, 2)}});
  }
  Eigen::Matrix3d polynomial;
  polynomial << c.row(n + 1).transpose(), c.row(n + 2).transpose(), c.row(n).transpose();
  return ratio_map(*this, polynomial, basis.system().basis, std::move(centres));
}

}  // namespace rubbersheet
