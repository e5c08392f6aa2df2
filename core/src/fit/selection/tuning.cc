#include "fit/selection/tuning.h"

#include <tuple>

#include "base/minimise.h"
#include "fit/constraints/samples.h"
#include "fit/models/models.h"
#include "fit/selection/leave_one_out.h"

namespace rubbersheet {
namespace {

// One for each power of ten, from what changes nothing to what is flat.
constexpr double kLeastTriedSmoothing = 1e-6;
constexpr double kMostTriedSmoothing = 1e4;
constexpr int kSmoothings = 11;
// One for each power of two around the shape given, or the rule's.
constexpr double kShapeRange = 8;
constexpr int kShapes = 7;

struct Trial {
  std::vector<Match> matches;
  Options options;
};

// Patches, with centres as dense as in the whole, that can be fitted `fits` times.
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
