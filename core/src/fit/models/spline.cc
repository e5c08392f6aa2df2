// model=spline: radial basis function interpolation, with optional smoothing. With the thin-plate
// kernel it is Bookstein's warp, and the DA warp of Bartoli, Perriollat and Chambon (2007). Several
// of the other kernels are from Chen and Geman, "Image Warping Using Radial Basis Functions".
//
// solvers/spline/ solves the system. This file repairs one that is ill-conditioned, and tunes the
// smoothing and shape by leave-one-out cross-validation.
#include "base/minimise.h"
#include "fit/constraints/checks.h"
#include "fit/constraints/samples.h"
#include "fit/constraints/scale.h"
#include "fit/models/table.h"
#include "fit/selection/leave_one_out.h"
#include "fit/solvers/spline/problem.h"

namespace rubbersheet {
namespace {

// A change that may make an ill-conditioned system solvable: a narrower kernel, or some smoothing.
struct Remedy {
  double narrowing = 1;
  double smoothing = 0;
  bool spares_exact = true;

  SplineProblem applied_to(SplineProblem problem) const {
    problem.basis.shape /= narrowing;
    problem.repair = smoothing;
    problem.repair_spares_exact = spares_exact;
    return problem;
  }
};

// The remedies to try, the mildest first.
std::vector<Remedy> remedies_for(const SplineProblem& problem, bool may_narrow) {
  // Each attempt on thousands of pairs takes seconds, so those get fewer and larger steps.
  const bool large = problem.matches.size() > 2000;
  std::vector<Remedy> remedies;
  for (double by = large ? 8 : 2; may_narrow && by <= 8; by *= 2) remedies.push_back({by});
  const std::size_t exact = exact_count(problem.matches);
  for (int exponent = large ? -8 : -12; exponent <= 1; exponent += large ? 3 : 1) {
    if (exact < problem.matches.size()) remedies.push_back({1, std::pow(10, exponent), true});
    if (exact > 0) remedies.push_back({1, std::pow(10, exponent), false});
  }
  return remedies;
}

// The problem cut down to the matches around the two neighbours whose partners are furthest apart
// for their own distance. That is where ill-conditioning shows first.
SplineProblem hardest_part(SplineProblem problem) {
  constexpr std::size_t kPart = 400;
  const Neighbours index(side_of(problem.matches, &Match::from));
  Point place;
  double steepest = -1;
  for (const Match& a : problem.matches) {
    const Match& b = problem.matches[index.nearest(a.from, 2).back()];
    const double slope = distance(a.to, b.to) / distance(a.from, b.from);
    if (slope > steepest) std::tie(steepest, place) = std::pair(slope, a.from);
  }
  problem.matches = sample_around(problem.matches, std::array{place}, kPart, 0, false);
  return problem;
}

Notice remedy_notice(const SplineProblem& before, const SplineProblem& after, const Map& map) {
  if (after.repair == 0) return narrowing_notice(before.basis.shape, after.basis.shape);
  return {notice_codes::kAdjusted,
          message("The fit is ill-conditioned: points nearly coincide, or the shape is too wide. "
                  "Smoothing of {0} was added to steady it.",
                  after.repair) +
              ' ' + describe_worst_residual(after.matches, map)};
}

// Solves `problem`. If it is ill-conditioned, it is left with the mildest remedy that works, and a
// notice is added. The kernel is narrowed only if the user did not choose its shape.
MapPtr solve_or_repair(SplineProblem& problem, bool shape_is_free, const Execution& execution,
                       std::vector<Notice>& notices) {
  const double before = execution.spent();
  if (const auto solved = solve_spline(problem, execution)) return solved->sum;
  const double seconds = execution.spent() - before;

  const std::vector<Remedy> remedies = remedies_for(
      problem, shape_is_free && traits_of(problem.basis.kernel).profile == Profile::rounded);
  // If there is no time to try every remedy on all the matches, each is first tried on a part.
  std::optional<SplineProblem> part;
  if (seconds * static_cast<double>(remedies.size()) > execution.seconds_left())
    part = hardest_part(problem);
  // This much smoothing steadies nearly any system and still keeps the warp, so it is always tried
  // on all the matches.
  constexpr double kSafeSmoothing = 1e-2;
  for (const Remedy& remedy : remedies) {
    if (execution.seconds_left() < seconds) break;
    const bool last_chance = execution.seconds_left() < 2 * seconds;
    if (remedy.smoothing < kSafeSmoothing / 2 &&
        (last_chance || (part && !solve_spline(remedy.applied_to(*part), execution)))) {
      continue;
    }
    const SplineProblem repaired = remedy.applied_to(problem);
    if (const auto solved = solve_spline(repaired, execution)) {
      notices.push_back(remedy_notice(problem, repaired, *solved->sum));
      problem = repaired;
      return solved->sum;
    }
  }
  fail(error_codes::kNoSolution,
       message("The fit is too ill-conditioned to use. Remove points that nearly coincide, make "
               "the shape smaller, or add smoothing."));
}

double leave_one_out_score(const SplineProblem& problem, const Execution& execution) {
  const std::optional<SolvedSpline> solved = solve_spline(problem, execution);
  return solved ? mean_square_error(problem.matches, solved->leave_one_out(execution)) : kInfinity;
}

// Leaves the best smoothing in `problem`, and returns its score.
double tune_smoothing(SplineProblem& problem, const Execution& execution) {
  const auto score = [&](double smoothing) {
    problem.smoothing = smoothing;
    return leave_one_out_score(problem, execution);
  };
  // Tries each power of ten, from smoothing that changes nothing to smoothing that leaves the warp
  // flat.
  const Minimum best = minimise_on_log_scale(score, 1e-8, 1e4, 13);
  const double exact = score(0);
  problem.smoothing = exact <= best.value ? 0 : best.argument;
  return std::min(exact, best.value);
}

// Sets the smoothing, the shape or both to what gives the least leave-one-out error. Returns false,
// with nothing changed, if the pairs are too few to tell.
bool tune_problem(SplineProblem& problem, Tune tune, const Execution& execution) {
  const bool shapes = tune != Tune::smoothing && problem.basis.shape > 0;
  const bool smooths = tune != Tune::shape;
  if (!shapes && !smooths) return true;
  SplineProblem trial = problem;
  // The samples are as large as a second allows. One parameter takes 20 fits, and both take 300.
  trial.matches = sample_patches(problem.matches, shapes && smooths ? 240 : 600);
  const auto score_shape = [&](double shape) {
    trial.basis.shape = shape;
    return smooths ? tune_smoothing(trial, execution) : leave_one_out_score(trial, execution);
  };

  double shape = problem.basis.shape;
  if (shapes) {
    // A compact kernel must reach its neighbours, and stay sparse where the pairs are many.
    const bool compact = problem.basis.is_compact();
    const double spacing = mean_spacing(problem.matches);
    const double low = compact ? 1.5 : 1.0 / 16;
    const double high = compact && problem.matches.size() > 2000 ? 8 : 64;
    shape = minimise_on_log_scale(score_shape, low * spacing, high * spacing, 9).argument;
  }
  if (score_shape(shape) == kInfinity) return false;
  problem.basis.shape = shape;
  problem.smoothing = trial.smoothing;
  return true;
}

bool is_flat(std::span<const Match> matches, const Options& options) {
  return options.affine_part && matches.size() <= 2;
}

// The formula keeps the default shape and the anchors that were found for all the matches, which a
// fit without one of them would not.
std::vector<ErrorEstimate> estimate_spline_errors(const SplineProblem& problem, std::size_t count,
                                                  bool default_shape, const Execution& execution) {
  // Among more matches than this, one does not change the mean spacing enough to matter.
  constexpr std::size_t kSteadyShape = 100;
  const bool reliable = problem.matches.size() == count && problem.repair == 0 &&
                        (!default_shape || count > kSteadyShape);
  std::vector<ErrorEstimate> estimates(count);
  if (const std::optional<SolvedSpline> solved = solve_spline(problem, execution)) {
    const std::vector<double> errors = solved->leave_one_out(execution);
    for (std::size_t i = 0; i < count; ++i)
      estimates[i] = {errors[i], reliable && std::isfinite(errors[i])};
  }
  return estimates;
}

}  // namespace

Fit fit_spline(std::span<const Match> matches, const Options& options, const Execution& execution) {
  SplineProblem problem = pose_spline(matches, options);
  if (is_flat(matches, options)) return fit_similarity_model(matches, options, execution);
  const bool shape_is_free =
      options.shape == 0 || options.tune == Tune::shape || options.tune == Tune::both;
  Fit fit;
  fit.map = solve_or_repair(problem, shape_is_free, execution, fit.notices);
  fit.smoothing = problem.smoothing + problem.repair;
  fit.shape = problem.basis.shape;
  fit.estimate_errors = [problem, count = matches.size(),
                         default_shape =
                             options.shape == 0 && fit.shape > 0](const Execution& later) {
    return estimate_spline_errors(problem, count, default_shape, later);
  };
  return fit;
}

std::optional<Options> tune_spline(std::span<const Match> matches, const Options& options,
                                   const Execution& execution) {
  if (is_flat(matches, options)) return options;
  SplineProblem problem = pose_spline(matches, options);
  if (!tune_problem(problem, options.tune, execution)) return std::nullopt;
  Options tuned = options;
  tuned.smoothing = problem.smoothing;
  if (options.tune != Tune::smoothing) tuned.shape = problem.basis.shape;
  return tuned;
}

}  // namespace rubbersheet
