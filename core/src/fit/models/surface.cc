// model=surface and model=surface-perspective: two views of one rigid, smooth surface.
#include "fit/models/table.h"
#include "fit/selection/leave_one_out.h"
#include "fit/solvers/projective/depth.h"
#include "fit/solvers/projective/poles.h"
#include "fit/solvers/projective/two_views.h"

namespace rubbersheet {
namespace {

// A curved surface has a horizon of its own, which may lie somewhat nearer than the plane's.
constexpr double kHorizonMargin = 0.25;
// Up to this cost, every start is refined to the end. Beyond it the matches are so many that the
// starts agree.
constexpr double kQuickIteration = 0.005;

struct SurfaceSolution {
  Eigen::VectorXd x;
  double cost;
};

std::vector<Eigen::Vector3d> linear_epipoles(std::span<const Lifted> matches, bool perspective) {
  const Eigen::Matrix3d affine = affine_fundamental(matches);
  std::vector<Eigen::Vector3d> epipoles{{-affine(1, 2), affine(0, 2), 0}};
  if (epipoles[0].isZero()) epipoles[0] = Eigen::Vector3d::UnitX();
  if (perspective) {
    for (const Eigen::Matrix3d& f : linear_fundamentals(matches)) epipoles.push_back(epipole_of(f));
  }
  return epipoles;
}

// The best of the refined linear starts, or, where that is slow, `last` refined.
std::optional<SurfaceSolution> solve_surface(SurfaceProblem& problem,
                                             std::optional<SurfaceSolution> last,
                                             const Execution& execution) {
  constexpr int kIterations = 40;
  // One refinement's part of the budget, and as many iterations as tell the starts apart.
  constexpr double kSeconds = 2;
  constexpr int kTrialIterations = 3;
  const double each = problem.seconds_per_iteration();
  const bool quick = each <= kQuickIteration;
  if (quick || !last) {
    last.reset();
    for (const Eigen::Vector3d& g : linear_epipoles(problem.lifted, problem.is_perspective())) {
      Eigen::VectorXd x = problem.start_from(g.normalized(), execution);
      const auto cost = quick ? minimise_transfer(problem, x, kIterations, execution)
                              : minimise(problem, x, kTrialIterations, execution);
      if (cost && (!last || *cost < last->cost)) last = {x, *cost};
    }
  }
  if (quick || !last) return last;
  const int iterations = std::clamp(static_cast<int>(kSeconds / each), 4, kIterations);
  last->cost = minimise_transfer(problem, last->x, iterations, execution).value_or(kInfinity);
  return last;
}

// A pole comes of noise, which leaves the perspective uncertain. Holding the denominator close to
// the plane's cures it and leaves the surface its shape. A little smoothing steadies the epipole
// too, so as much of it is added as predicts the pairs best.
class PoleCure {
 public:
  PoleCure(SurfaceProblem& problem, std::span<const Match> matches, const Eigen::Matrix3d& flat,
           const Execution& execution)
      : problem_(problem), matches_(matches), flat_(flat), execution_(execution) {}

  bool is_needed(const SurfaceSolution& solution) const {
    return has_pole(*problem_.map_of(solution.x), *problem_.normalised.map_of(flat_), matches_,
                    kHorizonMargin, execution_);
  }

  /// Leaves the problem as it was for the solution given back, and may raise `smoothing`.
  std::optional<SurfaceSolution> apply(const SurfaceSolution& with_pole, double& smoothing) {
    const double given = smoothing;
    std::optional<SurfaceSolution> best = hold(with_pole);
    double stiffness = stiffness_;
    double least = error_of(best);
    // The useful range of thin plates, short of where the surface goes flat.
    for (const double more : {1e-3, 1e-2, 1e-1}) {
      if (more <= given || !is_quick()) continue;
      problem_.set_smoothing(more);
      const std::optional<SurfaceSolution> solution = hold(with_pole);
      if (const double error = error_of(solution); error < least)
        std::tie(least, best, smoothing, stiffness) = std::tuple(error, solution, more, stiffness_);
    }
    problem_.set_smoothing(smoothing);
    set_stiffness(stiffness);
    return best;
  }

 private:
  bool is_quick() const { return problem_.seconds_per_iteration() <= kQuickIteration; }

  void set_stiffness(double stiffness) {
    stiffness_ = stiffness;
    problem_.hold_denominator(pole_probes(matches_, 4), flat_, stiffness, execution_);
  }

  // With the least stiffness that does.
  std::optional<SurfaceSolution> hold(std::optional<SurfaceSolution> solution) {
    // From where it begins to tell against usual noise, to where it is absolute.
    for (const double stiffness : {1e-4, 1e-2, 1.0, 1e2}) {
      set_stiffness(stiffness);
      solution = solve_surface(problem_, solution, execution_);
      if (solution && !is_needed(*solution)) return solution;
    }
    return std::nullopt;
  }

  double error_of(const std::optional<SurfaceSolution>& solution) const {
    if (!solution || !is_quick()) return kInfinity;
    std::vector<double> errors;
    for (const ErrorEstimate& estimate :
         estimate_transfer_errors(problem_, solution->x, problem_.normalised.to.unit, execution_)) {
      errors.push_back(estimate.error);
    }
    return mean_square_error(matches_, errors);
  }

  SurfaceProblem& problem_;
  std::span<const Match> matches_;
  const Eigen::Matrix3d& flat_;
  const Execution& execution_;
  double stiffness_ = 0;
};

}  // namespace

double surface_seconds(const JobSize& size, const Options& /*options*/) {
  // Few matches are refined from every start, and to the end.
  constexpr double kFewestIterations = 16;
  constexpr double kQuickIterations = 60;
  const double k = size.all_centres();
  const double each = iteration_seconds(size.pairs, size.pairs - k, k + kHomographyEntries);
  return product_seconds(2 * size.pairs * k * k) + kFewestIterations * each +
         kQuickIterations * std::min(each, kQuickIteration);
}

Fit fit_surface(std::span<const Match> matches, const Options& options,
                const Execution& execution) {
  const bool perspective = options.model == Model::surface_perspective;
  const std::size_t centres = options.centres > 0 ? options.centres : matches.size();
  const auto problem = std::make_shared<SurfaceProblem>(
      matches, NormalisedMatches(matches, true, options.smoothing),
      choose_centres(matches, centres, options, execution), perspective, execution);
  const FittedHomography flat = perspective
                                    ? fit_homography_or_affine(problem->normalised, execution)
                                    : fit_affine_homography(problem->normalised);
  const auto as_plane = [&](const std::string& reason) {
    Fit fit = perspective ? homography_fit(problem->normalised, flat.matrix)
                          : fit_affine_model(matches, options, execution);
    fit.smoothing = options.smoothing;
    fit.notices.push_back({notice_code::kSimplerModel, reason});
    return fit;
  };

  // Whether there is depth is a question about the pairs, whatever the smoothing.
  std::optional<SurfaceSolution> solution = solve_surface(*problem, {}, execution);
  if (solution && !shows_depth(*problem, solution->cost, flat)) {
    return as_plane(
        message("The fit shows no depth, so the scene is taken to be a plane. It has "
                "no epipolar geometry."));
  }
  if (solution && options.smoothing > 0) {
    problem->set_smoothing(options.smoothing);
    solution = solve_surface(*problem, solution, execution);
  }
  PoleCure cure(*problem, matches, flat.matrix, execution);
  double smoothing = options.smoothing;
  if (solution && perspective && cure.is_needed(*solution))
    solution = cure.apply(*solution, smoothing);
  if (!solution) {
    return as_plane(
        message("No surface in front of both cameras fits these pairs, so the scene is taken to be "
                "a plane."));
  }
  std::vector<Notice> notices;
  if (smoothing != options.smoothing) {
    notices.push_back(
        {notice_code::kAdjusted,
         message("Smoothing was raised to {0} to keep the surface in front of the camera.",
                 smoothing)});
  }
  return {.map = problem->map_of(solution->x),
          .smoothing = smoothing,
          .shape = problem->basis.system().basis.shape,
          .notices = notices,
          .surface = problem->surface_of(solution->x),
          .estimate_errors = [problem, x = solution->x](const Execution& later) {
            std::vector<ErrorEstimate> estimates =
                estimate_transfer_errors(*problem, x, problem->normalised.to.unit, later);
            for (const std::size_t i : problem->basis.centres().indices) estimates[i].sure = false;
            return estimates;
          }};
}

}  // namespace rubbersheet
