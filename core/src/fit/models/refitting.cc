#include "fit/models/refitting.h"

#include "fit/spline/tune.h"
#include "support/minimise.h"

namespace rubbersheet {
namespace {

std::vector<double> held_out_errors(ModelFit* model, std::span<const Match> matches,
                                    const Options& options, const Execution& execution) {
  const std::size_t groups = matches.size() <= 60 ? matches.size() : 10;
  std::vector<double> errors(matches.size(), kUnknown);
  for (std::size_t group = 0; group < groups; ++group) {
    execution.checkpoint(static_cast<double>(group) / static_cast<double>(groups));
    std::vector<Match> others;
    for (std::size_t i = 0; i < matches.size(); ++i) {
      if (i % groups != group) others.push_back(matches[i]);
    }
    const Result<Fit> fit = guarded([&] {
      check_match_count(others, options);
      return model(others, options, execution);
    });
    for (std::size_t i = group; fit && i < matches.size(); i += groups) {
      errors[i] = distance(fit->map->at(matches[i].from), matches[i].to);
    }
  }
  return errors;
}

}  // namespace

Fit fit_with_errors(ModelFit* model, std::span<const Match> matches, const Options& options,
                    const Execution& execution) {
  Fit fit = model(matches, options, execution);
  if (!fit.leave_one_out) {
    fit.leave_one_out =
        [=, all = std::vector(matches.begin(), matches.end())](const Execution& later) {
          return held_out_errors(model, all, options, later);
        };
  }
  return fit;
}

Fit tune_by_refitting(ModelFit* model, std::span<const Match> matches, const Options& options,
                      const Execution& execution) {
  Fit given = fit_with_errors(model, matches, options, execution);
  Options best = options;
  double least = mean_square_error(matches, given.leave_one_out(execution));
  const auto search = [&](double Options::* parameter, double low, double high, int samples) {
    const auto score = [&](double value) {
      execution.checkpoint(0);
      Options trial = best;
      trial.*parameter = value;
      const Result<double> error = guarded([&] {
        return mean_square_error(
            matches, fit_with_errors(model, matches, trial, execution).leave_one_out(execution));
      });
      return error ? *error : kInfinity;
    };
    const Minimum found = minimise_on_log_scale(score, low, high, samples);
    if (found.value < least)
      std::tie(least, best.*parameter) = std::pair(found.value, found.argument);
  };
  if (options.tune != Tune::smoothing && given.shape > 0)
    search(&Options::shape, given.shape / 8, given.shape * 8, 7);
  if (options.tune != Tune::shape) search(&Options::smoothing, 1e-6, 1e4, 11);
  if (least < kInfinity) return fit_with_errors(model, matches, best, execution);
  given.notices.push_back(too_few_to_tune());
  return given;
}

}  // namespace rubbersheet
