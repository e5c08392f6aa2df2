// Copies of a pair.
#pragma once

#include "fit/matches/match.h"

namespace rubbersheet {

struct MergedMatches {
  std::vector<Match> matches;
  /// For each match given, its index in `matches`.
  std::vector<std::size_t> owners;

  /// From a value for each of `matches` to one for each match given.
  std::vector<double> for_each_given(std::span<const double> values) const;
};

/// Duplicates become one match that carries their weights and the first one's number.
MergedMatches merge_duplicates(std::span<const Match> matches);

}  // namespace rubbersheet
