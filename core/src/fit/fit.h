// What every model gives.
#pragma once

#include <functional>

#include "base/execution.h"
#include "geometry/match.h"
#include "maps/map.h"
#include "rubbersheet/inspect.h"

namespace rubbersheet {

/// How far a fit without some match would miss it, by a formula.
struct ErrorEstimate {
  double error = kUnknown;
  /// True if fitting again would give the same.
  bool sure = false;
};

struct Fit {
  MapPtr map;
  /// The values in effect, after rules, tuning and repairs. 0 where they do not apply.
  double smoothing = 0;
  double shape = 0;
  std::vector<Notice> notices = {};
  /// Its fundamental matrix F has toᵀ F from = 0.
  std::optional<Surface> surface = {};
  /// One for each match given, on request, since it costs more than the fit. Null if the model has
  /// no formula.
  std::function<std::vector<ErrorEstimate>(const Execution&)> estimate_errors = {};
  /// What took the place of the model, kernel and centres that were asked for.
  std::optional<Options> stand_in = {};
  /// The grid's spacing in effect, or 0.
  double spacing = 0;
  /// Where it is not the best affine map: the one that the warp is nearest to, far from the
  /// matches.
  std::optional<Move> trend = {};
  /// Where it is not the whole plane: the part in which to look for folds. A model that gives one
  /// swings and folds beyond it.
  std::optional<Box> domain = {};
  /// What fitting it again would cost, without tuning.
  double seconds = 0;
};

/// Takes no duplicates, and does not tune. Options that do not apply are at their defaults.
using ModelFit = Fit(std::span<const Match> matches, const Options& options,
                     const Execution& execution);

}  // namespace rubbersheet
