#pragma once

#include "fit/fit.h"
#include "maps/warp_state.h"

namespace rubbersheet {

/// What a warp remembers of its fit, for reports.
struct FitRecord {
  /// The function that was fitted: target to source, unless `direction` is forward.
  Fit fit;
  Direction direction = Direction::backward;
  /// As they were given to the model.
  std::vector<Match> matches;
  std::vector<Match> outliers;
  /// How many pairs the user gave, in use or not.
  std::size_t pair_count = 0;
};

inline const FitRecord& record_of(const Warp& warp) { return *warp.state().record; }

}  // namespace rubbersheet
