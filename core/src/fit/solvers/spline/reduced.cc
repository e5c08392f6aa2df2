// Two solvers for a spline with fewer centres than matches: a direct one, and an iterative one for
// jobs that are too large for it.
#include "fit/solvers/spline/reduced.h"

#include <Eigen/LU>
#include <Eigen/QR>
#include <utility>

#include "base/parallel.h"
#include "fit/solvers/spline/centres.h"
#include "geometry/neighbours.h"
#include "linear/cholesky.h"
#include "linear/least_squares.h"
#include "maps/summation/sums.h"

namespace rubbersheet {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

// The direct solver. With the normal matrix L Lᵀ and the whitened unknowns u = Lᵀ x, the fit is the
// point nearest to L⁻¹ b, so imposing the constraints is an orthogonal projection.
class NormalEquations {
 public:
  NormalEquations(const ReducedProblem& problem, const Execution& execution)
      : matches_(problem.matches),
        weights_(problem.weights),
        basis_(problem.centres, 0, execution),
        factor_(problem.smoothing * basis_.bending()),
        solution_(MatrixXd::Zero(basis_.size(), 2)) {
    for_each_batch(execution, [&](const MatrixXd& rows, const MatrixXd& moves) {
      const MatrixXd columns = rows.transpose();
      add_square(block_of(factor_), 1, block_of(columns), execution.threads);
      for (Index c = 0; c < 2; ++c) solution_.col(c) += columns * moves.col(c);
    });
    if (!cholesky(factor_, execution)) fail_ill_conditioned_centres();
    cholesky_solve(factor_, solution_);
    meet_exact_centres(execution);
  }

  SplineSolution spline() const {
    const MatrixXd c = basis_.coefficients(basis_.values_at_centres(solution_));
    SplineSolution spline;
    for (Index k = 0; k < basis_.size(); ++k) spline.weights.push_back({c(k, 0), c(k, 1)});
    for (Index k = 0; k < 3; ++k)
      spline.polynomial[k] = {c(basis_.size() + k, 0), c(basis_.size() + k, 1)};
    return spline;
  }

  // A fit without a match that is not a centre has the same centres, so that estimate is reliable.
  // A fit without a centre moves it to a neighbour, or loses it if no neighbour is near.
  std::vector<ErrorEstimate> estimate_errors(const Execution& execution) const {
    // The redundancy, 1 - leverage, must stand clear of rounding.
    constexpr double kLeastRedundancy = 1e-9;
    std::vector<ErrorEstimate> estimates;
    for_each_batch(execution, [&](MatrixXd& rows, const MatrixXd& moves) {
      const MatrixXd residuals = rows.lazyProduct(solution_) - moves;
      whiten(rows, execution.threads);
      for (Index i = 0; i < rows.rows(); ++i) {
        const std::size_t match = estimates.size();
        const std::optional<Index> centre = basis_.centre_of(match);
        MatrixXd row = rows.row(i);
        MatrixXd residual = residuals.row(i);
        if (centre && row.squaredNorm() > kLoneLeverage) {
          MatrixXd c = basis_.weight_of(*centre).transpose();
          const Eigen::RowVectorXd weight = c.lazyProduct(solution_);
          whiten(c, 1);
          impose_constraint(c, weight, row, residual);
        }
        const double redundancy = 1 - row.squaredNorm();
        estimates.emplace_back();
        if (redundancy > kLeastRedundancy && !matches_[match].exact())
          estimates.back() = {residual.norm() / std::sqrt(weights_[match]) / redundancy, !centre};
      }
    });
    return estimates;
  }

 private:
  // This uses QR, since under heavy smoothing the constraints' own normal matrix would be singular.
  void meet_exact_centres(const Execution& execution) {
    std::vector<Match> exact = basis_.centres().matches;
    std::erase_if(exact, [](const Match& match) { return !match.exact(); });
    const Index count = std::ssize(exact);
    fixed_.resize(basis_.size(), count);
    if (count == 0) return;
    execution.spend(eigen_seconds(6 * std::pow(count, 2) * static_cast<double>(basis_.size())));
    MatrixXd rows = basis_.plane_first_rows(side_of(exact, &Match::from), execution);
    MatrixXd residuals = moves_of(exact) - rows.lazyProduct(solution_);
    whiten_rows(block_of(factor_), block_of(rows), execution.threads);
    const Eigen::HouseholderQR<MatrixXd> qr(rows.transpose());
    fixed_ = qr.householderQ() * MatrixXd::Identity(basis_.size(), count);
    for (Index c = 0; c < 2; ++c) {
      Eigen::VectorXd residual = residuals.col(c);
      qr.matrixQR().topRows(count).transpose().triangularView<Eigen::Lower>().solveInPlace(
          residual);
      Eigen::VectorXd change = fixed_ * residual;
      factor_.transpose().triangularView<Eigen::Upper>().solveInPlace(change);
      solution_.col(c) += change;
    }
    if (!solution_.allFinite()) fail_ill_conditioned_centres();
  }

  // Afterwards a row's squared length is its leverage.
  void whiten(MatrixXd& rows, int threads) const {
    whiten_rows(block_of(factor_), block_of(rows), threads);
    if (fixed_.cols() == 0) return;
    const MatrixXd transposed = fixed_.transpose();
    MatrixXd along = MatrixXd::Zero(rows.rows(), fixed_.cols());
    add_product(block_of(along), 1, block_of(rows), block_of(transposed));
    add_product(block_of(rows), -1, block_of(along), block_of(fixed_));
  }

  static MatrixXd moves_of(std::span<const Match> matches) {
    MatrixXd moves(matches.size(), 2);
    for (Index i = 0; i < moves.rows(); ++i) {
      const Point move = matches[i].to - matches[i].from;
      moves.row(i) << move.x, move.y;
    }
    return moves;
  }

  // Calls `use(rows, moves)`, both weighted, for some matches at a time.
  template <class Use>
  void for_each_batch(const Execution& execution, const Use& use) const {
    constexpr std::size_t kBatch = 1536;
    for (std::size_t first = 0; first < matches_.size(); first += kBatch) {
      execution.checkpoint(static_cast<double>(first) / static_cast<double>(matches_.size()));
      const auto batch =
          std::span(matches_).subspan(first, std::min(kBatch, matches_.size() - first));
      MatrixXd rows = basis_.plane_first_rows(side_of(batch, &Match::from), execution);
      MatrixXd moves = moves_of(batch);
      const Eigen::ArrayXd roots =
          Eigen::Map<const Eigen::ArrayXd>(&weights_[first], rows.rows()).sqrt();
      rows.array().colwise() *= roots;
      moves.array().colwise() *= roots;
      const auto entries = static_cast<double>(rows.size());
      execution.spend(product_seconds(entries * static_cast<double>(basis_.size())) +
                      memory_seconds(3 * entries));
      use(rows, moves);
    }
  }

  std::vector<Match> matches_;
  std::vector<double> weights_;
  FeatureBasis basis_;
  MatrixXd factor_;
  MatrixXd solution_;
  /// An orthonormal basis of the whitened constraints.
  MatrixXd fixed_;
};

// Thin plates settle in about this many iterations.
constexpr double kUsualIterations = 22;

double gradient_step_seconds(double matches, double centres) {
  return kernel_seconds(matches * centres) + memory_seconds(2 * centres * centres);
}

// A spline, with its values at the centres.
struct Iterate {
  std::vector<Point> values;
  SplineSolution spline;
};

double inner_product(std::span<const Point> a, std::span<const Point> b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += dot(a[i], b[i]);
  return sum;
}

void add_multiple(std::span<Point> sum, double factor, std::span<const Point> part) {
  for (std::size_t i = 0; i < sum.size(); ++i) sum[i] = sum[i] + factor * part[i];
}

void add_multiple(Iterate& sum, double factor, const Iterate& part) {
  add_multiple(sum.values, factor, part.values);
  add_multiple(sum.spline.weights, factor, part.spline.weights);
  add_multiple(sum.spline.polynomial, factor, part.spline.polynomial);
}

// The iterative solver. The unknowns v are the values at the centres, and the equations are (Cᵀ W C
// + λ B) v = Cᵀ W y, with C the cardinal functions at the matches and B v the kernels' weights.
// Evenly spread centres make Cᵀ W C close to the lumped mass matrix D, which is diagonal and holds
// the weight of the matches nearest to each centre. So D + λ B is a good preconditioner, and
// solving with it is fitting a smoothing spline to the centres alone.
class ConjugateGradients {
 public:
  ConjugateGradients(const ReducedProblem& problem, const Execution& execution)
      : problem_(problem), system_(problem.centres.system), execution_(execution) {
    std::vector<Centre> centres;
    for (const Point place : system_.places) centres.push_back({place});
    columns_.assign(centres);
    mass_.resize(centres.size());
    const Neighbours index(system_.places);
    for (std::size_t i = 0; i < problem.matches.size(); ++i)
      mass_[index.nearest(problem.matches[i].from, 1)[0]] += problem.weights[i];
    interpolator_ = factorise_dense(system_, execution);
    if (problem.smoothing > 0) {
      for (std::size_t k = 0; k < mass_.size(); ++k)
        system_.ridge[k] = is_fixed(k) ? 0 : problem.smoothing / mass_[k];
      smoother_ = factorise_dense(system_, execution);
    }
    if (!interpolator_ || (problem.smoothing > 0 && !smoother_)) fail_ill_conditioned_centres();
  }

  SplineSolution solve() const {
    // These are shares of the first residual's norm. At the first, what is left is far below any
    // noise in the pairs. Above the second, the solve has failed.
    constexpr double kConverged = 1e-4;
    constexpr double kUsable = 1e-2;
    std::vector<Point> moves;
    for (const Match& centre : problem_.centres.matches) moves.push_back(centre.to - centre.from);
    Iterate x = smooth(moves);
    std::vector<Point> residual(moves.size());
    add_multiple(residual, -1, gradient(x, true));
    Iterate direction = precondition(residual);
    const double first = inner_product(residual, direction.values);
    double size = first;
    const double seconds = gradient_step_seconds(static_cast<double>(problem_.matches.size()),
                                                 static_cast<double>(moves.size()));
    for (int i = 0; size > kConverged * kConverged * first && i < 10 * kUsualIterations &&
                    execution_.seconds_left() > seconds;
         ++i) {
      execution_.checkpoint(
          std::clamp(std::log(size / first) / std::log(kConverged) / 2, 0.0, 1.0));
      execution_.spend(seconds);
      const std::vector<Point> change = gradient(direction, false);
      const double step = size / inner_product(direction.values, change);
      add_multiple(x, step, direction);
      add_multiple(residual, -step, change);
      Iterate next = precondition(residual);
      const double before = std::exchange(size, inner_product(residual, next.values));
      add_multiple(next, size / before, direction);
      direction = std::move(next);
    }
    if (!(size <= kUsable * kUsable * first)) fail_ill_conditioned_centres();
    return x.spline;
  }

 private:
  using Columns = Eigen::Matrix<double, Eigen::Dynamic, 2>;

  bool is_fixed(std::size_t centre) const { return problem_.centres.matches[centre].exact(); }

  Iterate smooth(std::vector<Point> values) const {
    SplineSolution spline = (smoother_ ? smoother_ : interpolator_)->solve(values);
    for (std::size_t k = 0; k < values.size(); ++k)
      values[k] = values[k] - system_.ridge[k] * spline.weights[k];
    return {std::move(values), std::move(spline)};
  }

  Iterate precondition(std::vector<Point> residual) const {
    for (std::size_t k = 0; k < residual.size(); ++k)
      residual[k] = is_fixed(k) ? Point{} : (1 / mass_[k]) * residual[k];
    return smooth(std::move(residual));
  }

  // The kernels, then the polynomials, at `p`.
  void terms_at(Point p, Eigen::VectorXd& terms) const {
    const std::size_t count = mass_.size();
    terms.resize(static_cast<Eigen::Index>(padded(count) + 3));
    kernel_row(system_.basis, columns_, count, p, terms.data());
    std::ranges::copy(system_.polynomial_at(p), terms.data() + count);
  }

  // Each term's sum over the matches, weighted by the spline's residual there.
  Columns weighted_sums(const SplineSolution& spline, bool with_moves) const {
    // The runs do not depend on the threads, and so neither does the rounding.
    constexpr std::size_t kRuns = 16;
    const Eigen::Index count = std::ssize(mass_);
    Columns c(count + 3, 2);
    for (Eigen::Index k = 0; k < c.rows(); ++k) {
      const Point p = k < count ? spline.weights[k] : spline.polynomial[k - count];
      c.row(k) << p.x, p.y;
    }
    const std::size_t run = problem_.matches.size() / kRuns + 1;
    std::vector<Columns> sums(kRuns, Columns::Zero(c.rows(), 2));
    parallel_runs(problem_.matches.size(), run, execution_.threads,
                  [&](std::size_t begin, std::size_t end, int /*worker*/) {
                    Eigen::VectorXd buffer;
                    for (std::size_t i = begin; i < end; ++i) {
                      const Match& match = problem_.matches[i];
                      terms_at(match.from, buffer);
                      const auto terms = buffer.head(c.rows());
                      Point residual{terms.dot(c.col(0)), terms.dot(c.col(1))};
                      if (with_moves) residual = residual - (match.to - match.from);
                      sums[begin / run].col(0) += problem_.weights[i] * residual.x * terms;
                      sums[begin / run].col(1) += problem_.weights[i] * residual.y * terms;
                    }
                  });
    for (std::size_t i = 1; i < kRuns; ++i) sums[0] += sums[i];
    return sums[0];
  }

  // Applying Cᵀ to the residuals means solving the spline's system with the polynomials' sums in
  // place of the zeros in Pᵀ w = 0. Weights on the first three centres satisfy that part, and the
  // rest is an ordinary solve.
  std::vector<Point> gradient(const Iterate& x, bool with_moves) const {
    Columns sums = weighted_sums(x.spline, with_moves);
    Eigen::Matrix<double, 3, 2> share = Eigen::Matrix<double, 3, 2>::Zero();
    if (system_.affine_part) {
      Eigen::Matrix3d corners;
      for (int k = 0; k < 3; ++k)
        corners.col(k) = Eigen::Vector3d(system_.polynomial_at(system_.places[k]).data());
      share = corners.inverse() * sums.bottomRows<3>();
      Eigen::VectorXd terms;
      for (int k = 0; k < 3; ++k) {
        terms_at(system_.places[k], terms);
        for (int c = 0; c < 2; ++c) sums.col(c) -= share(k, c) * terms.head(sums.rows());
      }
    }
    std::vector<Point> values;
    for (Eigen::Index k = 0; k < std::ssize(mass_); ++k) values.push_back({sums(k, 0), sums(k, 1)});
    std::vector<Point> result = interpolator_->solve(values).weights;
    for (int k = 0; k < 3; ++k) result[k] = result[k] + Point{share(k, 0), share(k, 1)};
    add_multiple(result, problem_.smoothing, x.spline.weights);
    return result;
  }

  const ReducedProblem& problem_;
  SplineSystem system_;
  const Execution& execution_;
  CentreColumns columns_;
  std::vector<double> mass_;
  std::unique_ptr<SplineSolver> interpolator_;
  /// Null without smoothing, when it would be the same.
  std::unique_ptr<SplineSolver> smoother_;
};

}  // namespace

ReducedSolution solve_directly(const ReducedProblem& problem, const Execution& execution) {
  const auto solved = std::make_shared<NormalEquations>(problem, execution);
  return {solved->spline(),
          [solved](const Execution& later) { return solved->estimate_errors(later); }};
}

double direct_seconds(double matches, double centres, double exact) {
  return 3 * cholesky_seconds(centres) +
         product_seconds((3 * matches + centres) * centres * centres) +
         kernel_seconds(matches * centres) +
         memory_seconds((6 * matches + 20 * centres) * centres) +
         eigen_seconds(6 * exact * exact * centres) + step_seconds(50 + 2 * matches);
}

SplineSolution solve_iteratively(const ReducedProblem& problem, const Execution& execution) {
  return ConjugateGradients(problem, execution).solve();
}

double iterative_seconds(double matches, double centres) {
  return 2 * cholesky_seconds(centres) + memory_seconds((matches + 6 * centres) * centres) +
         kUsualIterations * gradient_step_seconds(matches, centres);
}

}  // namespace rubbersheet
