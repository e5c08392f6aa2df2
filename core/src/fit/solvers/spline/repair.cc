#include "fit/solvers/spline/repair.h"

#include "fit/constraints/misses.h"
#include "fit/constraints/samples.h"
#include "fit/constraints/weights.h"

namespace rubbersheet {
namespace {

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

// The mildest first.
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

// The matches around the two that are steepest against each other, where trouble begins.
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

std::string describe_remedy(const SplineProblem& before, const SplineProblem& after,
                            const Map& map) {
  if (after.repair == 0) return describe_narrowing(before.basis.shape, after.basis.shape);
  return message(
             "The fit is ill-conditioned: points nearly coincide, or the shape is too wide. "
             "Smoothing of {0} was added to steady it.",
             after.repair) +
         ' ' + describe_worst_miss(after.matches, map);
}

}  // namespace

std::string describe_narrowing(double usual, double used) {
  return message(
      "The usual shape is unstable for these points, so {0} pixels was used instead of {1}.", used,
      usual);
}

MapPtr solve_or_repair(SplineProblem& problem, bool ours, const Execution& execution,
                       std::vector<Notice>& notices) {
  const double before = execution.spent();
  if (const auto solved = solve_spline(problem, execution)) return solved->sum;
  const double seconds = execution.spent() - before;

  const std::vector<Remedy> remedies =
      remedies_for(problem, ours && traits_of(problem.basis.kernel).profile == Profile::rounded);
  // Where not every remedy can be tried on the whole, a part weeds out those that will fail.
  std::optional<SplineProblem> part;
  if (seconds * static_cast<double>(remedies.size()) > execution.seconds_left())
    part = hardest_part(problem);
  // Enough to steady nearly anything, and little enough to keep the warp.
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
      notices.push_back({notice_code::kAdjusted, describe_remedy(problem, repaired, *solved->sum)});
      problem = repaired;
      return solved->sum;
    }
  }
  fail(error_code::kNoSolution,
       message("The fit is too ill-conditioned to use. Remove points that nearly coincide, make "
               "the shape smaller, or add smoothing."));
}

}  // namespace rubbersheet
