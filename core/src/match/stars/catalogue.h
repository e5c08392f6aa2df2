// The stars of one picture, an index for searching them, and the odds that a star is the one that
// was predicted.
#pragma once

#include <deque>
#include <vector>

#include "geometry/box.h"
#include "geometry/neighbours.h"

namespace rubbersheet {

struct Star {
  Point position;
  /// The signal-to-noise ratio of its peak.
  double snr;
  /// The standard deviation of its light along its longer axis, in pixels.
  double size;

  /// The variance of its position along one axis that noise alone would cause.
  double variance() const { return std::pow(size / snr, 2); }
};

/// What detect_stars() finds in a picture.
struct Sky {
  /// Sorted by falling signal-to-noise ratio.
  std::vector<Star> stars;
  Box bounds;
  /// The positions at which hot pixels and cosmic rays were removed.
  std::vector<Point> spikes = {};
};

inline std::vector<Point> positions_of(std::span<const Star> stars) {
  std::vector<Point> positions;
  for (const Star& star : stars) positions.push_back(star.position);
  return positions;
}

/// A sky with nearest-neighbour indices over its brightest 16, 32, 64, ... stars, which are called
/// tiers. Two pictures seldom reach equally faint stars, and a chance match is less likely in a
/// small tier.
class Catalogue {
 public:
  explicit Catalogue(Sky given);

  const Sky sky;

  std::size_t size() const { return sky.stars.size(); }
  const Star& operator[](std::size_t i) const { return sky.stars[i]; }

  /// Each tier holds twice as many stars as the one before, and the last holds them all.
  std::size_t tiers() const { return tiers_.size(); }
  std::size_t count_in(std::size_t tier) const;
  /// The first tier that holds `count` stars, or else the last.
  std::size_t tier_for(double count) const;
  const Neighbours& tier(std::size_t tier) const { return tiers_[tier]; }
  /// The number of a tier's stars per square pixel around `position`.
  double density(std::size_t tier, Point position) const;

 private:
  std::deque<Neighbours> tiers_;
};

/// The indices of one star in the two catalogues.
struct StarPair {
  std::uint32_t source;
  std::uint32_t target;

  friend bool operator==(const StarPair&, const StarPair&) = default;
};

/// The log-likelihood ratio for finding the nearest star at this distance from a prediction. It
/// compares a correct prediction, with `variance` along each axis, to a chance hit among stars of
/// this `density`. It allows for the star being missing from the other picture.
double log_odds_of(double squared_distance, double variance, double density);

}  // namespace rubbersheet
