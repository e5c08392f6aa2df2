// model=auto: the simplest model that predicts the pairs as well as any.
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
