// Triangle matching (after Groth, 1986). A triangle of neighbouring stars has the same shape in
// both pictures, whatever their rotation, scale or handedness. Each two triangles of one shape give
// an affine map, which is verified on the stars around them.
#pragma once

#include "base/execution.h"
#include "match/stars/catalogue.h"

namespace rubbersheet {

/// A few pairs of stars from which a match can be grown.
struct Seed {
  /// The triangle's corners, followed by the neighbours that agree with it.
  std::vector<StarPair> pairs;
  /// The sum of log_odds_of() over the neighbours.
  double log_odds;
};

struct Seeds {
  /// Sorted by falling log-odds.
  std::vector<Seed> best;
  /// The number of pairs of triangles that were verified. The best of that many wrong ones has
  /// log-odds of about its logarithm.
  double tried = 0;
};

/// Finds seeds among the brightest stars, using the tiers of each catalogue up to `deepest`.
Seeds find_seeds(const Catalogue& source, const Catalogue& target, std::size_t deepest,
                 const Execution& execution);

}  // namespace rubbersheet
