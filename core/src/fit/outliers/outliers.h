// Rejecting pairs that disagree with the rest: by RANSAC where the model has a geometry of a few
// parameters, and by comparison with the neighbours where it bends freely.
#pragma once

#include "fit/models/table.h"

namespace rubbersheet {

struct OutlierSplit {
  std::vector<Match> kept;
  std::vector<Match> rejected;
  std::vector<Notice> notices = {};
};

/// Sets aside the matches that disagree with the rest. Exact ones are always kept. The same matches
/// always give the same result.
OutlierSplit reject_outliers(std::span<const Match> matches, const Options& options,
                             const Execution& execution);

/// In pixels. No one places points more closely than this, so an estimated distance is never less.
inline constexpr double kLeastOutlierDistance = 1;

/// The two methods. Each says for each match whether it is an inlier, or gives nothing if the
/// matches are too few, or too inconsistent, to tell. `distance` is in pixels, and 0 estimates it.
std::vector<bool> ransac_inliers(std::span<const Match> matches, Consensus consensus,
                                 double distance, const Execution& execution);
/// `leniency` multiplies an estimated distance.
std::vector<bool> local_inliers(std::span<const Match> matches, double distance,
                                const Execution& execution, double leniency);

}  // namespace rubbersheet
