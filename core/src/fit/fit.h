// What fitting any model gives back. A fit goes from the user's pairs to matches (constraints/),
// drops outliers (outliers/), chooses and tunes a model (selection/), fits it (models/, which share
// solvers/), and removes folds (folds/). warp/warp.cc runs those steps.
#pragma once

#include <functional>

#include "base/execution.h"
#include "geometry/match.h"
#include "maps/map.h"
#include "rubbersheet/inspect.h"

namespace rubbersheet {

/// A match's leave-one-out error, found by a formula and not by fitting again.
struct ErrorEstimate {
  double error = kUnknown;
  /// True if fitting again without the match would give the same error.
  bool reliable = false;
};

struct Fit {
  MapPtr map;
  /// The values in effect, after rules, tuning and repairs. 0 where they do not apply.
  double smoothing = 0;
  double shape = 0;
  std::vector<Notice> notices = {};
  /// Set by the surface models. Its fundamental matrix F has toᵀ F from = 0.
  std::optional<Surface> surface = {};
  /// Gives an estimate for each match. It is a function because it can cost more than the fit. Null
  /// if the model has no formula.
  std::function<std::vector<ErrorEstimate>(const Execution&)> estimate_errors = {};
  /// Set if preventing folds needed another model, or other centres, than were asked for.
  std::optional<Options> substitute = {};
  /// The grid's spacing in effect, or 0.
  double spacing = 0;
  /// The affine map that the warp approaches far from the matches. Empty if that is the
  /// least-squares affine map.
  std::optional<Move> trend = {};
  /// Where to look for folds, for a model that is bound to fold far from the matches, as a
  /// polynomial is. Empty for the whole plane.
  std::optional<Box> domain = {};
  /// What fitting it again would cost, without tuning.
  double seconds = 0;
};

/// Fits one model, without tuning. `matches` holds no duplicates, and options that do not apply are
/// at their defaults.
using ModelFit = Fit(std::span<const Match> matches, const Options& options,
                     const Execution& execution);

/// The distance from where `map` takes the match to where it should go.
inline double residual_of(const Match& match, const Map& map) {
  return distance(map.at(match.from), match.to);
}

/// The estimates of the first `count` matches, without those of any anchors after them. Anchors
/// are placed by all the matches, the one left out included, so with them no estimate is reliable.
inline std::vector<ErrorEstimate> without_anchors(std::vector<ErrorEstimate> estimates,
                                                  std::size_t count) {
  if (estimates.size() == count) return estimates;
  estimates.resize(count);
  for (ErrorEstimate& estimate : estimates) estimate.reliable = false;
  return estimates;
}

}  // namespace rubbersheet
