// Guided matching, which grows a seed outwards. Each round fits a Gaussian process to the pairs so
// far, and looks for a star's counterpart only where the prediction is so precise that another star
// is unlikely to lie there by chance.
#pragma once

#include "base/execution.h"
#include "match/stars/catalogue.h"

namespace rubbersheet {

struct GrownPair {
  StarPair stars;
  /// The variance of the target's position given the source's, along one axis.
  double variance;
  /// Its distance from the predicted position, in target pixels.
  double residual;
};

struct Growth {
  /// Sorted by rising variance.
  std::vector<GrownPair> pairs;
  /// The sum of the log-odds of the stars beyond the seed, each taken when it was first looked for.
  double log_odds = 0;
  /// The fraction of the bright stars around the pairs whose counterparts were found.
  double recall = 0;
  /// Target pixels per source pixel.
  double scale = 1;
  /// An even sample of the part of the source that the target shows too.
  std::vector<Point> overlap = {};
  /// The warp's RMS uncertainty at each point of `overlap`, in source pixels.
  std::vector<double> uncertainties = {};
};

inline std::vector<Point> sources_of(const Growth& growth, const Catalogue& source) {
  std::vector<Point> positions;
  for (const GrownPair& pair : growth.pairs)
    positions.push_back(source[pair.stars.source].position);
  return positions;
}

/// Grows `seed` over the whole overlap. The result has no pairs if that fails. For each star of the
/// source, `stationary` gives the target's star at the same position, or kNoStar. Such stars may be
/// hot pixels, so they are paired with no others.
Growth grow(const Catalogue& source, const Catalogue& target, std::span<const StarPair> seed,
            std::span<const std::uint32_t> stationary, const Execution& execution);

inline constexpr std::uint32_t kNoStar = UINT32_MAX;

}  // namespace rubbersheet
