#pragma once

#include "fit/fit.h"

namespace rubbersheet {

/// `fit` itself if it does not fold. Otherwise a fit that does not, with a notice saying how.
Fit prevent_folds(Fit fit, std::span<const Match> matches, const Options& options,
                  double orientation, const Execution& execution);

}  // namespace rubbersheet
