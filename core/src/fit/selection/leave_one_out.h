// Leave-one-out cross-validation. A match's error is its residual under a fit to all the others. It
// is the one measure by which all models are reported, tuned and compared.
#pragma once

#include "fit/models/table.h"

namespace rubbersheet {

/// Each match's leave-one-out error. It is kUnknown for pins, and where the others do not determine
/// a warp.
///
/// `fit`'s own estimates are used where they are reliable. Of the other matches, as many as
/// `seconds` allows are left out and fitted again by `refit`, the worst first. Matches with no
/// estimate are always refitted, if need be a tenth of them at a time.
std::vector<double> leave_one_out(std::span<const Match> matches, const Fit& fit, ModelFit* refit,
                                  const Options& options, double seconds,
                                  const Execution& execution);

/// The fewest refits that the matches without an estimate get, however long that takes. `matches`
/// counts all of them.
std::size_t fewest_refits(std::size_t matches);

std::vector<double> errors_of(std::span<const ErrorEstimate> estimates);

/// The score that tuning minimises: the weighted mean square of `errors`, over the user's pairs
/// that are not exact. A pair that cannot be predicted counts with the points' RMS radius. Infinite
/// if none can be predicted.
double mean_square_error(std::span<const Match> matches, std::span<const double> errors);

/// Tunes any model, at the price of fitting it many times. Where that would take too long, it
/// scores patches of the matches.
ModelTuner tune_by_refitting;

}  // namespace rubbersheet
