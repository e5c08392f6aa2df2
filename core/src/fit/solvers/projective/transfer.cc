#include "fit/solvers/projective/transfer.h"

#include <utility>
namespace rubbersheet {
namespace {

// The method of multipliers (Hestenes, 1969): each exact match's target is moved against its miss,
// until the pull of the other matches is cancelled.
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

  /// The worst miss at `x`.
  double measure(const Eigen::VectorXd& x) {
    misses_.clear();
    double worst = 0;
    Eigen::VectorXd residual(2);
    for (const auto& [i, match] : given_) {
      const Lifted& moved = problem_.lifted[i];
      problem_.evaluate(x, static_cast<Eigen::Index>(i), residual, nullptr);
      misses_.emplace_back(residual / moved.weight + (moved.to - match.to).head<2>());
      worst = std::max(worst, misses_.back().norm());
    }
    return worst;
  }

  /// Moves the targets, and multiplies the residuals by `stiffening` without changing their pull.
  void update(double stiffening) {
    for (std::size_t k = 0; k < given_.size(); ++k) {
      const Eigen::Vector2d target = given_[k].second.to.head<2>();
      Lifted& moved = problem_.lifted[given_[k].first];
      moved.to.head<2>() =
          target + (moved.to.head<2>() - target - misses_[k]) / (stiffening * stiffening);
      moved.weight *= stiffening;
    }
  }

  void restore_targets() {
    for (const auto& [i, match] : given_) problem_.lifted[i].to = match.to;
  }

 private:
  TransferProblem& problem_;
  std::vector<std::pair<std::size_t, Lifted>> given_;
  std::vector<Eigen::Vector2d> misses_;
};

void meet_exact(TransferProblem& problem, Eigen::VectorXd& x, int iterations,
                const Execution& execution) {
  // Of the points' radius: a millionth of a pixel.
  constexpr double kMet = 1e-9;
  // A round that gains less than this is met with a hundred times the weight. After three such,
  // the normal equations can bear no more.
  constexpr double kLeastProgress = 4;
  constexpr int kMostStiffenings = 3;
  Multipliers multipliers(problem);
  double before = kInfinity;
  for (int stiffenings = 0;;) {
    const double miss = multipliers.measure(x);
    if (miss <= kMet) return;
    const bool slow = !(miss < std::exchange(before, miss) / kLeastProgress);
    if (slow && ++stiffenings > kMostStiffenings) break;
    multipliers.update(slow ? 10 : 1);
    minimise(problem, x, iterations, execution);
  }
  multipliers.restore_targets();
  minimise(problem, x, iterations, execution);
}

}  // namespace

// As near as RatioMap goes.
constexpr double kNearestHorizon = 1e-6;

// The algebraic error is the transfer error times the denominator, which makes it linear in h.
Transfer::Transfer(const Eigen::Vector3d& h, const Lifted& match, bool algebraic)
    : visible(algebraic || h.z() > kNearestHorizon) {
  const double scale = algebraic ? match.weight : match.weight / h.z();
  const Eigen::Vector2d seen = algebraic ? match.to.head<2>().eval() : (h.head<2>() / h.z()).eval();
  residual = scale * (h.head<2>() - h.z() * match.to.head<2>());
  derivative << scale, 0, 0, scale, -scale * seen.x(), -scale * seen.y();
}

std::optional<double> minimise_transfer(TransferProblem& problem, Eigen::VectorXd& x,
                                        int iterations, const Execution& execution) {
  const std::optional<double> cost = minimise(problem, x, iterations, execution);
  if (!cost || std::ranges::none_of(problem.lifted, &Lifted::exact)) return cost;
  meet_exact(problem, x, iterations, execution);
  return cost_of(problem, x);
}

std::vector<ErrorEstimate> estimate_transfer_errors(const TransferProblem& problem,
                                                    const Eigen::VectorXd& x, double unit,
                                                    const Execution& execution) {
  // The first order errs by about the square of the leverage.
  constexpr double kSureLeverage = 0.1;
  const std::vector<DeletedResidual> deleted = deleted_residuals(problem, x, execution);
  std::vector<ErrorEstimate> estimates(problem.lifted.size());
  for (std::size_t i = 0; i < estimates.size(); ++i) {
    if (problem.lifted[i].exact) continue;
    estimates[i] = {deleted[i].length * unit / problem.lifted[i].weight,
                    deleted[i].leverage < kSureLeverage};
  }
  return estimates;
}

}  // namespace rubbersheet
