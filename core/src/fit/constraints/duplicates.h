// Copies of a pair.
#pragma once

#include "geometry/match.h"

namespace rubbersheet {

struct MergedMatches {
  std::vector<Match> matches;
  /// For each match given, its index in `matches`.
  std::vector<std::size_t> owners;
};

/// Duplicates become one match that carries their weights and the first one's number.
MergedMatches merge_duplicates(std::span<const Match> matches);

}  // namespace rubbersheet
