#include "match/pictures/twin.h"

namespace rubbersheet::pictures {
namespace {

struct Trail {
  /// In `own`: what has to be added to a place before it goes through the map.
  Point shift;
  double merit = 0;
};

// From cells of `step` down to `finest`, for as long as a block stands out.
Trail follow(const Pyramid& own, const Pyramid& other, const PlaneMap& map, Point place,
             double step, double finest, double polarity) {
  // Blocks of unrelated pictures stay below this, all but a few in a hundred.
  constexpr double kLeastWeight = 0.02;
  Trail trail;
  bool seen = false;
  for (int level = static_cast<int>(std::lround(std::log2(step / finest))); level >= -1; --level) {
    const auto shifted = [&](Point p) { return map(p + trail.shift); };
    const double cell = std::ldexp(finest, std::max(0, level));
    const std::optional<BlockMatch> block =
        match_block_at(own, other, shifted, place, cell, {32, polarity});
    const bool stands_out = block && block->weight() > kLeastWeight;
    // A finer look may only correct a coarser one.
    if (!stands_out || (seen && distance(block->twin, block->place) > 3 * cell)) continue;
    seen = true;
    trail = {trail.shift + block->twin - block->place, trail.merit + block->weight()};
  }
  return trail;
}

}  // namespace

std::optional<Point> twin_near(const Pyramid& own, const Pyramid& other, const PlaneMap& map,
                               Point place) {
  // The coarsest search reaches this share of the picture's side.
  constexpr double kReach = 0.05;
  constexpr double kLeastMerit = 0.1;
  const Point centre = map(place);
  const double scale = std::sqrt(
      std::abs(cross(map(place + Point{1, 0}) - centre, map(place + Point{0, 1}) - centre)));
  if (own.is_blank() || other.is_blank() || !(scale > 1e-3 && scale < 1e3)) return std::nullopt;
  const double finest = std::max(own.finest(), other.finest() / scale);
  const double coarsest = std::max(finest, kReach * side_of(own.frame()) / kSearch);
  Trail best;
  for (const double polarity : {1, -1}) {
    for (const double step : {coarsest, std::max(finest, coarsest / 4)}) {
      const Trail trail = follow(own, other, map, place, step, finest, polarity);
      if (trail.merit > best.merit) best = trail;
    }
  }
  const Point twin = map(place + best.shift);
  return best.merit > kLeastMerit && other.shows(twin) ? std::optional(twin) : std::nullopt;
}

}  // namespace rubbersheet::pictures
