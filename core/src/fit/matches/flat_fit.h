// Flat maps through matches, by least squares in closed form.
#pragma once

#include <span>

#include "fit/matches/match.h"
#include "maps/affine.h"

namespace rubbersheet {

/// The weighted centroids, and the sums of outer products about them.
struct Moments {
  double weight = 0;
  Point from;
  Point to;
  Matrix2 from_from{0, 0, 0, 0};
  Matrix2 to_from{0, 0, 0, 0};
};

Moments moments_of(std::span<const Match> matches);

/// Weighted least squares. With one distinct point this is a shift, and with none the identity.
Affine fit_similarity(std::span<const Match> matches);

/// Weighted least squares. Points on one line leave it open, so they get the similarity.
Affine fit_affine(std::span<const Match> matches);

}  // namespace rubbersheet
