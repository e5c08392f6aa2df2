// The least-squares similarity (Procrustes analysis) and affine map of weighted matches, in closed
// form. Exact matches are fitted first, and the others determine only what those leave open.
#pragma once

#include <span>

#include "geometry/affine.h"
#include "geometry/match.h"

namespace rubbersheet {

struct FlatFit {
  /// The weighted centroids of the two sides. The map takes one to the other.
  Match centroids;
  Matrix2 linear;
  /// The inverse of the normal matrix: its part for the shift, and its part for `linear`.
  double shift_variance = 0;
  Matrix2 variance{0, 0, 0, 0};

  Move map() const { return affine_through(centroids.from, centroids.to, linear); }

  /// The match's entry on the diagonal of the hat matrix. It has no meaning for an exact match.
  double leverage(const Match& match) const {
    const Point offset = match.from - centroids.from;
    return match.weight * (shift_variance + dot(offset, variance * offset));
  }
};

/// With one distinct point this is a shift, and with none the identity.
FlatFit solve_similarity(std::span<const Match> matches, bool mirrored = false);
inline Move fit_similarity(std::span<const Match> matches) {
  return solve_similarity(matches).map();
}

inline Move fit_mirrored_similarity(std::span<const Match> matches) {
  return solve_similarity(matches, true).map();
}

/// Points on one line do not determine an affine map, so they get the similarity.
FlatFit solve_affine(std::span<const Match> matches);
inline Move fit_affine(std::span<const Match> matches) { return solve_affine(matches).map(); }

}  // namespace rubbersheet
