#pragma once

#include <deque>

#include "geometry/neighbours.h"
#include "match/stars/star.h"

namespace rubbersheet {

/// A sky's stars, searchable among the strongest so many. Two pictures seldom reach equally deep,
/// and among few stars a chance match is unlikely.
class Catalogue {
 public:
  explicit Catalogue(Sky given);

  const Sky sky;

  std::size_t size() const { return sky.stars.size(); }
  const Star& operator[](std::size_t i) const { return sky.stars[i]; }

  /// Each tier holds twice as many stars as the one before, and the last holds all.
  std::size_t tiers() const { return tiers_.size(); }
  std::size_t count_in(std::size_t tier) const;
  /// The first that holds so many, or the last.
  std::size_t tier_for(double count) const;
  const Neighbours& tier(std::size_t tier) const { return tiers_[tier]; }
  /// Stars for each square pixel, around a place.
  double density(std::size_t tier, Point place) const;

 private:
  std::deque<Neighbours> tiers_;
};

/// A star of the source, and the same star in the target.
struct StarPair {
  std::uint32_t source;
  std::uint32_t target;

  friend bool operator==(const StarPair&, const StarPair&) = default;
};

/// How much likelier it is that the nearest star lies so far from a prediction if the prediction is
/// right than if it is blind, as a logarithm. A star may well be missing from either picture.
double evidence_of(double squared_distance, double variance, double density);

}  // namespace rubbersheet
