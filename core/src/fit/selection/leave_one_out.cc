#include "fit/selection/leave_one_out.h"

#include "base/parallel.h"

namespace rubbersheet {
namespace {

// Matches that are left out together, by ascending index.
using Holdout = std::vector<std::size_t>;

std::vector<Holdout> choose_holdouts(std::span<const Match> matches,
                                     std::span<const ErrorEstimate> estimates, double affordable) {
  // With so many matches that more are in doubt, one match changes little, and estimates are good.
  constexpr double kMostChecked = 256;
  std::vector<std::size_t> unknown;
  std::vector<std::size_t> doubtful;
  for (std::size_t i = 0; i < matches.size(); ++i) {
    if (matches[i].number == 0 || estimates[i].sure) continue;
    (std::isfinite(estimates[i].error) ? doubtful : unknown).push_back(i);
  }
  const auto most = static_cast<std::size_t>(std::min(affordable, 1e6));
  std::vector<Holdout> holdouts(
      std::min(std::max(most, fewest_refits(matches.size())), unknown.size()));
  for (std::size_t k = 0; k < unknown.size(); ++k)
    holdouts[k % holdouts.size()].push_back(unknown[k]);

  std::ranges::stable_sort(doubtful, {}, [&](std::size_t i) { return -estimates[i].error; });
  const double spare =
      std::clamp(affordable - static_cast<double>(holdouts.size()), 0.0, kMostChecked);
  doubtful.resize(std::min(doubtful.size(), static_cast<std::size_t>(spare)));
  for (const std::size_t i : doubtful) holdouts.push_back({i});
  return holdouts;
}

}  // namespace

std::size_t fewest_refits(std::size_t matches) {
  // Among this many, leaving out a tenth overstates the error by only a few per cent.
  constexpr std::size_t kEnoughForTenths = 60;
  return matches <= kEnoughForTenths ? matches : 10;
}

std::vector<double> leave_one_out(std::span<const Match> matches, const Fit& fit, ModelFit* refit,
                                  const Options& options, double seconds,
                                  const Execution& execution) {
  std::vector<double> errors(matches.size(), kUnknown);
  if (matches.size() < 2) return errors;
  const std::vector<ErrorEstimate> estimates = fit.estimate_errors
                                                   ? fit.estimate_errors(execution)
                                                   : std::vector<ErrorEstimate>(matches.size());
  for (std::size_t i = 0; i < matches.size(); ++i) errors[i] = estimates[i].error;
  const std::vector<Holdout> holdouts = choose_holdouts(matches, estimates, seconds / fit.seconds);
  execution.spend(fit.seconds * static_cast<double>(holdouts.size()));

  // Small fits run side by side. Larger ones use the threads themselves, and too much memory.
  constexpr double kSmallFit = 0.05;
  const bool together = fit.seconds < kSmallFit;
  parallel_for(holdouts.size(), together ? execution.threads : 1, [&](std::size_t k, int worker) {
    const double done = static_cast<double>(k) / static_cast<double>(holdouts.size());
    Budget budget;
    Execution own{together ? 1 : execution.threads, {}, &budget};
    if (worker == 0 && execution.progress)
      own.progress = [&](double /*of_one*/) { return execution.progress(done); };
    std::vector<Match> others;
    for (std::size_t i = 0; i < matches.size(); ++i) {
      if (!std::ranges::binary_search(holdouts[k], i)) others.push_back(matches[i]);
    }
    const Result<Fit> without = attempt([&] { return refit(others, options, own); });
    own.checkpoint(done);
    for (const std::size_t i : holdouts[k])
      errors[i] = without ? distance(without->map->at(matches[i].from), matches[i].to) : kUnknown;
  });
  return errors;
}

double mean_square_error(std::span<const Match> matches, std::span<const double> errors) {
  const double lost = spread_of(matches, &Match::to).radius();
  double sum = 0;
  double weight = 0;
  bool any = false;
  for (std::size_t i = 0; i < matches.size(); ++i) {
    const Match& match = matches[i];
    if (match.number == 0 || match.exact()) continue;
    any = any || std::isfinite(errors[i]);
    sum += match.weight * std::pow(std::isfinite(errors[i]) ? errors[i] : lost, 2);
    weight += match.weight;
  }
  return any ? sum / weight : kInfinity;
}

}  // namespace rubbersheet
