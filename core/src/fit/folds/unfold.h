#pragma once

#include "fit/models/models.h"

namespace rubbersheet {

/// The model's fit. If `options` asks to prevent folds and that fit folds, one that does not, with
/// a notice saying how.
ModelFit fit_unfolded;

/// A fit that folds.
struct Folded {
  Fit fit;
  std::span<const Match> matches;
  /// With the fit's shape, and no tuning or smoothing.
  Options options;
  double orientation;
  /// A place in a fold.
  Point place;
};

/// The two cures. Steps meet every pair. They give nothing if paths collide, or if they would leave
/// smoothing too little of the budget.
std::optional<Fit> unfold_in_steps(const Folded& folded, const Execution& execution);
Fit unfold_by_smoothing(const Folded& folded, const Execution& execution);

}  // namespace rubbersheet
