// How far a fit without each match would miss it: the one measure by which all models are judged.
#pragma once

#include "fit/fit.h"

namespace rubbersheet {

/// For each match, or kUnknown where the others do not determine a warp, and for pins. `fit`'s own
/// estimates are used where they are sure. Of the rest, as many as `seconds` allows are left out
/// and fitted by `refit`, the worst first. Matches with no estimate are always refitted, if need be
/// a tenth of them at a time.
std::vector<double> leave_one_out(std::span<const Match> matches, const Fit& fit, ModelFit* refit,
                                  const Options& options, double seconds,
                                  const Execution& execution);

/// How many refits those of so many `matches` that have no estimate get, however long that takes.
std::size_t fewest_refits(std::size_t matches);

/// What tuning minimises: the weighted mean square of `errors`, over the pairs that the user has
/// left free to be wrong. A pair that the fit cannot predict counts as missed by the points' whole
/// spread. Infinite if it can predict none.
double mean_square_error(std::span<const Match> matches, std::span<const double> errors);

}  // namespace rubbersheet
