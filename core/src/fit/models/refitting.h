// Errors and tuning for any model, at the price of fitting it many times.
#pragma once

#include "fit/models/models.h"

namespace rubbersheet {

/// Fits the model. If it has no formula for its leave-one-out errors, they come from refits:
/// without each pair in turn, or without a tenth of them at a time where the pairs are many.
Fit fit_with_errors(ModelFit* model, std::span<const Match> matches, const Options& options,
                    const Execution& execution);

/// The fit whose smoothing or shape, as `tune` asks, gives the least leave-one-out error.
Fit tune_by_refitting(ModelFit* model, std::span<const Match> matches, const Options& options,
                      const Execution& execution);

}  // namespace rubbersheet
