// From the user's pairs to the matches that a model fits: checking them, pinning the border, and
// merging duplicates.
#pragma once

#include "geometry/match.h"
#include "rubbersheet/warp.h"

namespace rubbersheet {

/// The pairs in use, checked, moved by `amount`, and turned to run in the direction of the fit.
std::vector<Match> matches_from(std::span<const Pair> pairs, const Options& options);

/// The pins that `options` asks for around `input`. A pin that lies close to one of `matches` is
/// left out.
std::vector<Pair> pins_around(std::span<const Match> matches, const Options& options,
                              const Rect& input);

struct MergedMatches {
  std::vector<Match> matches;
  /// For each match given, its index in `matches`.
  std::vector<std::size_t> index_of;
};

/// Duplicates become one match that carries their weights and the first one's number.
MergedMatches merge_duplicates(std::span<const Match> matches);

}  // namespace rubbersheet
