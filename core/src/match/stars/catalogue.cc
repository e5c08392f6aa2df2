#include "match/stars/catalogue.h"

#include <numbers>

namespace rubbersheet {

Catalogue::Catalogue(Sky given) : sky(std::move(given)) {
  const std::vector<Point> positions = positions_of(sky.stars);
  do {
    tiers_.emplace_back(std::span(positions).first(count_in(tiers_.size())));
  } while (count_in(tiers_.size() - 1) < size());
}

std::size_t Catalogue::count_in(std::size_t tier) const {
  constexpr std::size_t kFirstTier = 16;
  return std::min(size(), kFirstTier << tier);
}

std::size_t Catalogue::tier_for(double count) const {
  std::size_t tier = 0;
  while (tier + 1 < tiers() && static_cast<double>(count_in(tier)) < count) ++tier;
  return tier;
}

double Catalogue::density(std::size_t tier, Point position) const {
  // Eight neighbours give the density to within about a third, and are few enough to notice a
  // cluster.
  constexpr std::size_t kCounted = 8;
  const std::vector<std::uint32_t> near = tiers_[tier].nearest(position, kCounted);
  const double radius = std::max(1.0, distance(position, sky.stars[near.back()].position));
  return std::max(
      static_cast<double>(near.size()) / (std::numbers::pi * radius * radius),
      static_cast<double>(count_in(tier)) / (sky.bounds.size().x * sky.bounds.size().y));
}

double log_odds_of(double squared_distance, double variance, double density) {
  // The assumed probability that a star was detected in the other picture too.
  constexpr double kPresent = 0.4;
  const double likelihood =
      std::exp(-squared_distance / (2 * variance)) / (2 * std::numbers::pi * variance);
  return std::log(1 - kPresent + kPresent * likelihood / density);
}

}  // namespace rubbersheet
