#include "fit/selection/leave_one_out.h"

#include <tuple>

#include "base/minimise.h"
#include "base/parallel.h"
#include "fit/constraints/samples.h"
#include "fit/models/models.h"

namespace rubbersheet {
namespace {

// Matches that are left out together, by ascending index.
using Holdout = std::vector<std::size_t>;

// Shares `affordable` refits out: first among the matches with no estimate, and then one each to
// those with the largest unreliable estimates.
std::vector<Holdout> choose_holdouts(std::span<const Match> matches,
                                     std::span<const ErrorEstimate> estimates, double affordable) {
  // If more estimates than this are unreliable, the matches are so many that one changes little,
  // and the estimates are good anyway.
  constexpr double kMostChecked = 256;
  std::vector<std::size_t> unknown;
  std::vector<std::size_t> unreliable;
  for (std::size_t i = 0; i < matches.size(); ++i) {
    if (matches[i].number == 0 || estimates[i].reliable) continue;
    (std::isfinite(estimates[i].error) ? unreliable : unknown).push_back(i);
  }
  const auto most = static_cast<std::size_t>(std::min(affordable, 1e6));
  std::vector<Holdout> holdouts(
      std::min(std::max(most, fewest_refits(matches.size())), unknown.size()));
  for (std::size_t k = 0; k < unknown.size(); ++k)
    holdouts[k % holdouts.size()].push_back(unknown[k]);

  std::ranges::stable_sort(unreliable, {}, [&](std::size_t i) { return -estimates[i].error; });
  const double spare =
      std::clamp(affordable - static_cast<double>(holdouts.size()), 0.0, kMostChecked);
  unreliable.resize(std::min(unreliable.size(), static_cast<std::size_t>(spare)));
  for (const std::size_t i : unreliable) holdouts.push_back({i});
  return holdouts;
}

// Tuning tries each power of ten, from smoothing that changes nothing to smoothing that leaves the
// warp flat.
constexpr double kLeastTriedSmoothing = 1e-6;
constexpr double kMostTriedSmoothing = 1e4;
constexpr int kSmoothings = 11;
// It tries each power of two around the shape that was given, or the default one.
constexpr double kShapeRange = 8;
constexpr int kShapes = 7;

struct Trial {
  std::vector<Match> matches;
  Options options;
};

// Patches of the matches that are small enough to be fitted `fits` times, with centres as dense as
// in the whole.
Trial affordable_trial(std::span<const Match> matches, const Options& options, double fits,
                       const Execution& execution) {
  // Fewer matches or centres than these say too little.
  constexpr double kFewestMatches = 60;
  constexpr double kFewestCentres = 12;
  constexpr double kMostSeconds = 4;
  const JobSize whole = size_of(matches, options);
  ModelCost* cost = row_for(whole, options).cost;
  const double seconds = std::min(kMostSeconds, execution.seconds_left() - cost(whole, options));
  JobSize size = whole;
  for (double share = 0.9; size.pairs > kFewestMatches && fits * cost(size, options) > seconds;
       share *= 0.9) {
    size = {std::ceil(share * whole.pairs), share * whole.exact,
            std::max(std::round(share * whole.centres), std::min(whole.centres, kFewestCentres))};
  }
  Trial trial{sample_patches(matches, static_cast<std::size_t>(size.pairs)), options};
  trial.options.centres = static_cast<int>(size.centres);
  return trial;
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
  if (matches.size() < 2) return std::vector(matches.size(), kUnknown);
  const std::vector<ErrorEstimate> estimates = fit.estimate_errors
                                                   ? fit.estimate_errors(execution)
                                                   : std::vector<ErrorEstimate>(matches.size());
  std::vector<double> errors = errors_of(estimates);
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
      errors[i] = without ? residual_of(matches[i], *without->map) : kUnknown;
  });
  return errors;
}

std::vector<double> errors_of(std::span<const ErrorEstimate> estimates) {
  std::vector<double> errors;
  for (const ErrorEstimate& estimate : estimates) errors.push_back(estimate.error);
  return errors;
}

double mean_square_error(std::span<const Match> matches, std::span<const double> errors) {
  const double unpredicted = principal_axes(matches, &Match::to).radius();
  double sum = 0;
  double weight = 0;
  bool any = false;
  for (std::size_t i = 0; i < matches.size(); ++i) {
    const Match& match = matches[i];
    if (match.number == 0 || match.exact()) continue;
    any = any || std::isfinite(errors[i]);
    sum += match.weight * std::pow(std::isfinite(errors[i]) ? errors[i] : unpredicted, 2);
    weight += match.weight;
  }
  return any ? sum / weight : kInfinity;
}

std::optional<Options> tune_by_refitting(std::span<const Match> matches, const Options& options,
                                         const Execution& execution) {
  const bool shapes = options.tune != Tune::smoothing && find_option("shape")->applies(options);
  const bool smooths = options.tune != Tune::shape;
  if (!shapes && !smooths) return options;
  const double scores =
      2 + (shapes ? kShapes + 2 * kHalvings : 0) + (smooths ? kSmoothings + 2 * kHalvings : 0);
  // A formula for the errors costs about as much as the fit.
  const double refits = row_for(size_of(matches, options), options).estimates_errors
                            ? 1
                            : static_cast<double>(fewest_refits(matches.size()));
  Trial best = affordable_trial(matches, options, scores * (1 + refits), execution);

  const auto error_of = [&](const Fit& fit, const Options& tried) {
    return mean_square_error(best.matches,
                             leave_one_out(best.matches, fit, fit_model, tried, 0, execution));
  };
  const Result<Fit> given =
      attempt([&] { return fit_model(best.matches, best.options, execution); });
  if (!given) return std::nullopt;
  double least = error_of(*given, best.options);
  const double whole =
      row_for(size_of(matches, options), options).cost(size_of(matches, options), options);
  const auto search = [&](double Options::* parameter, double low, double high, int samples) {
    const auto score = [&](double value) {
      execution.checkpoint(0);
      if (execution.seconds_left() < whole) return kInfinity;
      Options tried = best.options;
      tried.*parameter = value;
      const Result<double> error =
          attempt([&] { return error_of(fit_model(best.matches, tried, execution), tried); });
      return error ? *error : kInfinity;
    };
    const Minimum found = minimise_on_log_scale(score, low, high, samples);
    if (found.value < least)
      std::tie(least, best.options.*parameter) = std::pair(found.value, found.argument);
  };
  if (shapes && given->shape > 0)
    search(&Options::shape, given->shape / kShapeRange, given->shape * kShapeRange, kShapes);
  if (smooths) search(&Options::smoothing, kLeastTriedSmoothing, kMostTriedSmoothing, kSmoothings);
  if (least == kInfinity) return std::nullopt;
  best.options.centres = options.centres;
  return best.options;
}

}  // namespace rubbersheet
