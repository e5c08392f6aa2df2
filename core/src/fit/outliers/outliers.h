#pragma once

#include "fit/models/table.h"

namespace rubbersheet {

struct Screened {
  std::vector<Match> kept;
  std::vector<Match> rejected;
  std::vector<Notice> notices = {};
};

/// Sets aside the matches that disagree with the rest. Exact ones are always kept. The same matches
/// always give the same result.
Screened reject_outliers(std::span<const Match> matches, const Options& options,
                         const Execution& execution);

/// In pixels. No one places points more closely than this, so an estimated distance is never less.
inline constexpr double kLeastOutlierDistance = 1;

/// The two methods. Each says for each match whether it agrees, or gives nothing if the matches are
/// too few, or too wild, to tell. `distance` is in pixels, and 0 estimates it.
std::vector<bool> agree_with_model(std::span<const Match> matches, Consensus consensus,
                                   double distance, const Execution& execution);
/// `leniency` multiplies an estimated distance.
std::vector<bool> agree_with_neighbours(std::span<const Match> matches, double distance,
                                        const Execution& execution, double leniency);

}  // namespace rubbersheet
