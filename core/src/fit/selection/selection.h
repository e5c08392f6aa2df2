// model=auto: model selection by leave-one-out cross-validation. The simplest model wins whose
// error is not significantly above the best. That is the idea of the one-standard-error rule, but
// the margin is a multiple of the noise's variance, as in a likelihood-ratio test.
#pragma once

#include "fit/fit.h"

namespace rubbersheet {

struct Selection {
  /// Tuned, and ready for fit_model().
  Options options;
  /// As candidates_of() gives them.
  std::vector<Candidate> candidates = {};
};

Selection select_model(std::span<const Match> matches, const Options& options,
                       const Execution& execution);

}  // namespace rubbersheet
