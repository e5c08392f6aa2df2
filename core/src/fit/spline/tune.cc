#include "fit/spline/tune.h"

#include <set>

#include "support/minimise.h"

namespace rubbersheet {
namespace {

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
  const Minimum best = minimise_on_log_scale(score, 1e-8, 1e4, 13);
  const double exact = score(0);
  problem.smoothing = exact <= best.value ? 0 : best.argument;
  return std::min(exact, best.value);
}

// Patches of neighbouring matches keep the density of the points, on which the best parameters
// depend.
std::vector<Match> sample_patches(std::span<const Match> matches, std::size_t count) {
  if (matches.size() <= count) return {matches.begin(), matches.end()};
  const std::vector<Point> places = side_of(matches, &Match::from);
  const Neighbours index(places);
  const Box box = Box::around(places);
  std::set<std::uint32_t> chosen;
  for (const Point seed :
       {box.at(0.25, 0.25), box.at(0.75, 0.25), box.at(0.25, 0.75), box.at(0.75, 0.75)}) {
    const std::size_t wanted = chosen.size() + count / 4;
    for (const std::uint32_t i : index.nearest(places[index.nearest(seed, 1)[0]], count)) {
      if (chosen.size() < wanted) chosen.insert(i);
    }
  }
  std::vector<Match> sample;
  for (const std::uint32_t i : chosen) sample.push_back(matches[i]);
  return sample;
}

}  // namespace

double mean_square_error(std::span<const Match> matches, std::span<const double> errors) {
  double sum = 0;
  double weight = 0;
  for (std::size_t i = 0; i < matches.size(); ++i) {
    const Match& match = matches[i];
    if (match.number == 0 || match.exact() || !std::isfinite(errors[i])) continue;
    sum += match.weight * errors[i] * errors[i];
    weight += match.weight;
  }
  return weight > 0 ? sum / weight : kInfinity;
}

std::string too_few_to_tune() {
  return message(
      "Tuning needs more pairs than the model does, not exact and not on one line. The "
      "values given were used.");
}

bool tune_spline(SplineProblem& problem, Tune tune, const Execution& execution) {
  const bool shapes = tune != Tune::smoothing && problem.basis.shape > 0;
  const bool smooths = tune != Tune::shape;
  if (!shapes && !smooths) return true;
  SplineProblem trial = problem;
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

}  // namespace rubbersheet
