// First guesses: triangles of neighbouring stars that have the same shape in both pictures.
#pragma once

#include "base/execution.h"
#include "match/stars/catalogue.h"

namespace rubbersheet {

struct Seed {
  /// The triangle's corners, then the neighbours that agree with it.
  std::vector<StarPair> pairs;
  /// The sum of evidence_of() over the neighbours.
  double evidence;
};

struct Seeds {
  /// The best first.
  std::vector<Seed> best;
  /// How many were tried. The best of that many blind guesses has about its logarithm as evidence.
  double tried = 0;
};

/// Among the strongest stars, up to this tier of each catalogue.
Seeds find_seeds(const Catalogue& source, const Catalogue& target, std::size_t deepest,
                 const Execution& execution);

}  // namespace rubbersheet
