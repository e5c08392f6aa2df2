// The unknowns v are the values at the centres, and the equations are (Cᵀ W C + λ B) v = Cᵀ W y,
// with C the cardinal functions at the matches and B v the kernels' weights. Evenly spread centres
// make Cᵀ W C close to the diagonal matrix D of the weight that lies nearest to each. So D + λ B is
// a good preconditioner, and solving with it is fitting a smoothing spline to the centres alone.
#include <Eigen/LU>
#include <utility>

#include "base/parallel.h"
#include "fit/solvers/spline/reduced.h"
#include "geometry/neighbours.h"
#include "linear/cholesky.h"
#include "maps/summation/sums.h"

namespace rubbersheet {
namespace {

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

class GradientSolver {
 public:
  GradientSolver(const ReducedProblem& problem, const Execution& execution)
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
    if (!interpolator_ || (problem.smoothing > 0 && !smoother_)) fail_for_centres();
  }

  SplineSolution solve() const {
    // Of the first correction: what is left then is far below any noise in the pairs.
    constexpr double kSettled = 1e-4;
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
    for (int i = 0; size > kSettled * kSettled * first && i < 10 * kUsualIterations &&
                    execution_.seconds_left() > seconds;
         ++i) {
      execution_.checkpoint(std::clamp(std::log(size / first) / std::log(kSettled) / 2, 0.0, 1.0));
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
    if (!(size <= kUsable * kUsable * first)) fail_for_centres();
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

  // Each term's sum over the matches, weighted by the spline's miss there.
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
                      Point miss{terms.dot(c.col(0)), terms.dot(c.col(1))};
                      if (with_moves) miss = miss - (match.to - match.from);
                      sums[begin / run].col(0) += problem_.weights[i] * miss.x * terms;
                      sums[begin / run].col(1) += problem_.weights[i] * miss.y * terms;
                    }
                  });
    for (std::size_t i = 1; i < kRuns; ++i) sums[0] += sums[i];
    return sums[0];
  }

  // Cᵀ applied to the misses solves the spline's system with the polynomials' sums as a second
  // right-hand side. The first three centres take those sums on, and the rest is a plain solve.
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

SplineSolution solve_iteratively(const ReducedProblem& problem, const Execution& execution) {
  return GradientSolver(problem, execution).solve();
}

double iterative_seconds(double matches, double centres) {
  return 2 * cholesky_seconds(centres) + memory_seconds((matches + 6 * centres) * centres) +
         kUsualIterations * gradient_step_seconds(matches, centres);
}

}  // namespace rubbersheet
