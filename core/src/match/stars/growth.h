// From a seed outward. Each round fits a smooth warp to the pairs so far, and looks for a star's
// twin only where that warp is so sure that a stranger is unlikely to lie there.
#pragma once

#include "match/predictor.h"
#include "match/stars/seeds.h"

namespace rubbersheet {

struct GrownPair {
  StarPair stars;
  /// Of the target's place given the source's, along one axis.
  double variance;
  /// How far the other pairs miss it, in the target.
  double miss;
};

struct Growth {
  /// The surest first.
  std::vector<GrownPair> pairs;
  /// That of each star beyond the seed, when it was first looked for.
  double evidence = 0;
  /// Of the strong stars that were looked for around the pairs, the share that was found.
  double success = 0;
  /// Target pixels for each source pixel.
  double scale = 1;
  /// An even sample of the part of the source that the target shows too.
  std::vector<Point> overlap = {};
  /// For each of those places, how far off the warp may be, in source pixels.
  std::vector<double> doubts = {};
};

inline std::vector<Point> sources_of(const Growth& growth, const Catalogue& source) {
  std::vector<Point> places;
  for (const GrownPair& pair : growth.pairs) places.push_back(source[pair.stars.source].place);
  return places;
}

/// `still` gives, for each star of the source, its twin if it did not move, or kNoStar. Such stars
/// may be hot pixels, and pair with no others.
Growth grow(const Catalogue& source, const Catalogue& target, std::span<const StarPair> seed,
            std::span<const std::uint32_t> still, const Execution& execution);

inline constexpr std::uint32_t kNoStar = UINT32_MAX;

}  // namespace rubbersheet
