// Flat maps through matches, by weighted least squares in closed form. Exact matches are fitted
// first, and the others settle only what those leave open.
#pragma once

#include <span>

#include "fit/matches/match.h"
#include "maps/affine.h"

namespace rubbersheet {

struct FlatFit {
  Affine map;
  /// The inverse of the normal matrix, for the shift and for the rest.
  double shift_variance = 0;
  Matrix2 variance{0, 0, 0, 0};

  /// The share of its own residual that a match, if not exact, removes by being there.
  double leverage(const Match& match) const {
    const Point offset = match.from - map.origin;
    return match.weight * (shift_variance + dot(offset, variance * offset));
  }
};

/// With one distinct point this is a shift, and with none the identity.
FlatFit solve_similarity(std::span<const Match> matches, bool mirrored = false);
inline Affine fit_similarity(std::span<const Match> matches) {
  return solve_similarity(matches).map;
}

inline Affine fit_mirrored_similarity(std::span<const Match> matches) {
  return solve_similarity(matches, true).map;
}

/// Points on one line leave it open, so they get the similarity.
FlatFit solve_affine(std::span<const Match> matches);
inline Affine fit_affine(std::span<const Match> matches) { return solve_affine(matches).map; }

}  // namespace rubbersheet
