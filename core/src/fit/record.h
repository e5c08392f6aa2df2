#pragma once

#include "fit/constraints/from_pairs.h"
#include "fit/fit.h"
#include "maps/warp_state.h"

namespace rubbersheet {

/// What a warp remembers of its fit, for reports.
struct FitRecord {
  /// The function that was fitted: target to source, unless `direction` is forward.
  Fit fit;
  /// What was asked for, with the model and the values that were chosen.
  Options options;
  /// The text of Options::region. `options` leaves it out, since it can be long.
  std::string region;
  /// The matches of the pairs that were used, and the border pins.
  std::vector<Match> matches;
  /// The same matches without duplicates, as they were given to the model.
  MergedMatches merged;
  std::vector<Match> outliers;
  /// The affine map that the function approaches far from the matches.
  Move trend;
  std::vector<Candidate> candidates;
  /// How many pairs the user gave, in use or not.
  std::size_t pair_count = 0;
  /// Every notice, the fit's included, in the two lists that Warp hands out by reference.
  std::vector<std::string> notices;
  std::vector<Code> notice_codes;
};

inline const FitRecord& record_of(const Warp& warp) { return *warp.state().record; }

}  // namespace rubbersheet
