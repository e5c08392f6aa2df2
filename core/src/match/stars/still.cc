#include "match/stars/still.h"

#include <functional>

namespace rubbersheet {
namespace {

// The strongest so many stars say whether two skies are the same.
constexpr std::size_t kMostJudged = 600;

// How many clear stars of `one` have no trace at the same place in `other`.
double stars_of_its_own(const Catalogue& one, const Catalogue& other) {
  constexpr double kClear = 8;
  double own = 0;
  for (const Star& star : std::span(one.sky.stars).first(std::min(one.size(), kMostJudged))) {
    if (star.strength < kClear ||
        !other.sky.frame.grown(-4 * star.size - kGroundMove).contains(star.place))
      continue;
    const Star& nearest = other[other.tier(other.tiers() - 1).closest(star.place)];
    own += distance(star.place, nearest.place) > kGroundMove + star.size ? 1 : 0;
  }
  return own;
}

// A star falls anywhere in a pixel, and a hot pixel, however it was spread, in the middle.
bool is_centred(Point place) {
  constexpr double kMiddle = 0.2;
  return distance(place, {std::floor(place.x) + 0.5, std::floor(place.y) + 0.5}) < kMiddle;
}

// One star in eight is centred by chance.
bool are_hot_pixels(std::span<const Point> places) {
  const auto count = static_cast<double>(places.size());
  return static_cast<double>(std::ranges::count_if(places, is_centred)) >
         0.35 * count + std::sqrt(count);
}

// The ends of a bad column or row are centred across it only. One star in five is by chance.
bool are_ends_of_lines(std::span<const Point> places) {
  constexpr double kMiddle = 0.1;
  const auto count = static_cast<double>(places.size());
  return std::ranges::any_of(std::array{&Point::x, &Point::y}, [&](double Point::* axis) {
    const auto centred = std::ranges::count_if(
        places, [&](Point p) { return std::abs(p.*axis - std::floor(p.*axis) - 0.5) < kMiddle; });
    return static_cast<double>(centred) > 0.4 * count + std::sqrt(count);
  });
}

// What stands at the same place in `other`, as a star or a spike.
std::vector<Point> repeated_in(std::span<const Point> places, const Sky& other) {
  std::vector<Point> there = places_of(other.stars);
  there.insert(there.end(), other.spikes.begin(), other.spikes.end());
  const Neighbours index(there);
  std::vector<Point> repeated;
  for (const Point p : places) {
    if (!there.empty() && distance(p, there[index.closest(p)]) <= kHotPixelMove)
      repeated.push_back(p);
  }
  return repeated;
}

}  // namespace

std::vector<std::uint32_t> still_twins(const Catalogue& source, const Catalogue& target,
                                       double reach) {
  std::vector<std::uint32_t> twins(source.size(), kNoStar);
  for (std::size_t i = 0; i < source.size() && reach > 0; ++i) {
    const std::uint32_t j = target.tier(target.tiers() - 1).closest(source[i].place);
    if (distance(source[i].place, target[j].place) <= reach) twins[i] = j;
  }
  return twins;
}

Sky without_hot_pixels(const Sky& sky, const Sky& other) {
  // A block of JPEG's.
  constexpr double kRippleReach = 8;
  std::vector<Point> hot = repeated_in(places_of(sky.stars), other);
  if (!are_hot_pixels(hot)) return sky;
  std::erase_if(hot, std::not_fn(is_centred));
  std::ranges::copy(repeated_in(sky.spikes, other), std::back_inserter(hot));
  const Neighbours index(hot);
  Sky clean{{}, sky.frame};
  for (const Star& star : sky.stars) {
    if (distance(star.place, hot[index.closest(star.place)]) > kRippleReach)
      clean.stars.push_back(star);
  }
  return clean;
}

bool skies_differ(const Catalogue& source, const Catalogue& target, const Matching& still) {
  // What cosmic rays, satellites and blends leave unmatched between two pictures of one sky.
  constexpr double kMostByAccident = 8;
  constexpr double kShareByAccident = 0.05;
  // The ground keeps to a part of the picture.
  constexpr double kMostOfTheGround = 0.5;
  std::vector<Point> places;
  for (const Pair& pair : still.pairs) places.push_back(pair.source);
  const bool suspect =
      still.coverage < kMostOfTheGround || are_hot_pixels(places) || are_ends_of_lines(places);
  const auto judged = static_cast<double>(std::min(still.pairs.size(), kMostJudged));
  const double allowed = suspect ? 1 : std::max(kMostByAccident, kShareByAccident * judged);
  return std::min(stars_of_its_own(source, target), stars_of_its_own(target, source)) > allowed;
}

}  // namespace rubbersheet
