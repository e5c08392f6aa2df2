#include "fit/solvers/projective/transfer.h"

#include <numeric>
#include <utility>

#include "fit/constraints/scale.h"

namespace rubbersheet {
namespace {

Normalisation normalisation_of(std::span<const Match> matches, Point Match::* side) {
  const PrincipalAxes spread = principal_axes(matches, side);
  return {spread.centroid, spread.radius() > 0 ? spread.radius() : 1};
}

// `polynomial` takes a normalised (x, y, 1) on the `from` side to normalised homogeneous
// coordinates on the `to` side.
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

// The method of multipliers (Hestenes, 1969). Each round shifts every exact match's target against
// its residual, until that cancels the pull of the other matches.
class Multipliers {
 public:
  explicit Multipliers(TransferProblem& problem) : problem_(problem) {
    for (std::size_t i = 0; i < problem.lifted.size(); ++i) {
      if (problem.lifted[i].exact) given_.emplace_back(i, problem.lifted[i]);
    }
  }
  ~Multipliers() {
    for (const auto& [i, match] : given_) problem_.lifted[i] = match;
  }
  Multipliers(const Multipliers&) = delete;
  Multipliers& operator=(const Multipliers&) = delete;

  /// Finds the exact matches' residuals at `x`, and returns the largest.
  double measure(const Eigen::VectorXd& x) {
    errors_.clear();
    double worst = 0;
    Eigen::VectorXd residual(2);
    for (const auto& [i, match] : given_) {
      const HomogeneousMatch& moved = problem_.lifted[i];
      problem_.evaluate(x, static_cast<Eigen::Index>(i), residual, nullptr);
      errors_.emplace_back(residual / moved.weight + (moved.to - match.to).head<2>());
      worst = std::max(worst, errors_.back().norm());
    }
    return worst;
  }

  /// Shifts the targets. It also multiplies the weights by `stiffening`, and keeps the multipliers
  /// as they were.
  void update(double stiffening) {
    for (std::size_t k = 0; k < given_.size(); ++k) {
      const Eigen::Vector2d target = given_[k].second.to.head<2>();
      HomogeneousMatch& moved = problem_.lifted[given_[k].first];
      moved.to.head<2>() =
          target + (moved.to.head<2>() - target - errors_[k]) / (stiffening * stiffening);
      moved.weight *= stiffening;
    }
  }

  void restore_targets() {
    for (const auto& [i, match] : given_) problem_.lifted[i].to = match.to;
  }

 private:
  TransferProblem& problem_;
  std::vector<std::pair<std::size_t, HomogeneousMatch>> given_;
  std::vector<Eigen::Vector2d> errors_;
};

void meet_exact(TransferProblem& problem, Eigen::VectorXd& x, int iterations,
                const Execution& execution) {
  // As a share of the points' radius, this is about a millionth of a pixel.
  constexpr double kMet = 1e-9;
  // If a round divides the error by less than this, the penalty is raised a hundredfold. After
  // three such raises the normal equations would be too ill-conditioned.
  constexpr double kLeastProgress = 4;
  constexpr int kMostStiffenings = 3;
  Multipliers multipliers(problem);
  double before = kInfinity;
  for (int stiffenings = 0;;) {
    const double worst_error = multipliers.measure(x);
    if (worst_error <= kMet) return;
    const bool slow = !(worst_error < std::exchange(before, worst_error) / kLeastProgress);
    if (slow && ++stiffenings > kMostStiffenings) break;
    multipliers.update(slow ? 10 : 1);
    minimise(problem, x, iterations, execution);
  }
  multipliers.restore_targets();
  minimise(problem, x, iterations, execution);
}

// RatioMap maps nothing whose denominator is below this.
constexpr double kNearestHorizon = 1e-6;

}  // namespace

Eigen::Matrix3d Normalisation::matrix() const {
  Eigen::Matrix3d m;
  m << 1 / unit, 0, -origin.x / unit, 0, 1 / unit, -origin.y / unit, 0, 0, 1;
  return m;
}

NormalisedMatches::NormalisedMatches(std::span<const Match> matches, bool constraints,
                                     double penalty)
    : from(normalisation_of(matches, &Match::from)), to(normalisation_of(matches, &Match::to)) {
  // An exact match outweighs all the matches together by this much, so that each round of
  // multipliers gains three digits.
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

Transfer::Transfer(const Eigen::Vector3d& h, const HomogeneousMatch& match, bool algebraic)
    : visible(algebraic || h.z() > kNearestHorizon) {
  const double scale = algebraic ? match.weight : match.weight / h.z();
  const Eigen::Vector2d seen = algebraic ? match.to.head<2>().eval() : (h.head<2>() / h.z()).eval();
  residual = scale * (h.head<2>() - h.z() * match.to.head<2>());
  derivative << scale, 0, 0, scale, -scale * seen.x(), -scale * seen.y();
}

std::optional<double> minimise_transfer(TransferProblem& problem, Eigen::VectorXd& x,
                                        int iterations, const Execution& execution) {
  const std::optional<double> cost = minimise(problem, x, iterations, execution);
  if (!cost || std::ranges::none_of(problem.lifted, &HomogeneousMatch::exact)) return cost;
  meet_exact(problem, x, iterations, execution);
  return cost_of(problem, x);
}

std::vector<ErrorEstimate> estimate_transfer_errors(const TransferProblem& problem,
                                                    const Eigen::VectorXd& x, double unit,
                                                    const Execution& execution) {
  // The first order errs by about the square of the leverage.
  constexpr double kReliableLeverage = 0.1;
  const std::vector<DeletedResidual> deleted = deleted_residuals(problem, x, execution);
  std::vector<ErrorEstimate> estimates(problem.lifted.size());
  for (std::size_t i = 0; i < estimates.size(); ++i) {
    if (problem.lifted[i].exact) continue;
    estimates[i] = {deleted[i].length * unit / problem.lifted[i].weight,
                    deleted[i].leverage < kReliableLeverage};
  }
  return estimates;
}

}  // namespace rubbersheet
