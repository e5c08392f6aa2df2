#include "fit/constraints/scale.h"

#include "base/quantile.h"

namespace rubbersheet {
namespace {

// Against a coordinate, what a few dozen roundings can add up to.
constexpr double kRelativeRounding = 1e-13;

Point Match::* other_than(Point Match::* side) {
  return side == &Match::from ? &Match::to : &Match::from;
}

// The radius that holds nine tenths of the points, so that a few wild ones do not count. 0 if the
// points are at one place.
double robust_radius(std::span<const Match> matches, Point Match::* side) {
  const auto of_each = [&](const auto& measure) {
    std::vector<double> values;
    values.reserve(matches.size());
    for (const Match& match : matches) values.push_back(measure(match.*side));
    return values;
  };
  const Point middle{quantile(of_each([](Point p) { return p.x; }), 0.5),
                     quantile(of_each([](Point p) { return p.y; }), 0.5)};
  const std::vector<double> distances = of_each([&](Point p) { return distance(p, middle); });
  for (const double share : {0.9, 1.0}) {
    const double radius = quantile(distances, share);
    if (radius > kRelativeRounding * length(middle)) return radius;
  }
  return 0;
}

}  // namespace

double pixel_size(std::span<const Match> matches, Point Match::* side) {
  // No one marks points on a picture this small, nor matches two that differ so much in size.
  constexpr double kSmallestRadius = 2;
  constexpr double kLargestRatio = 16;
  // Where neither side is in pixels, the picture is taken to be of a usual size.
  constexpr double kUsualRadius = 500;
  const double own = matches.empty() ? 0 : robust_radius(matches, side);
  if (own == 0) return 1;
  const double larger = std::max(own, robust_radius(matches, other_than(side)));
  if (larger < kSmallestRadius) return own / kUsualRadius;
  return own * kLargestRatio < larger ? own / larger : 1;
}

bool at_one_place(std::span<const Match> matches, Point Match::* side) {
  const Spread own = spread_of(matches, side);
  const double other = spread_of(matches, other_than(side)).radius();
  return own.radius() <= kRelativeRounding * std::max(length(own.centroid), other);
}

bool on_one_line(std::span<const Match> matches, Point Match::* side) {
  // Half a pixel is as well as anyone clicks, but says nothing of a cluster that is itself small.
  constexpr double kSlip = 0.5;
  constexpr double kThinnest = 0.01;
  const Spread spread = spread_of(matches, side);
  return spread.minor <= kFlatSpread * spread.major ||
         (spread.minor < kThinnest * spread.major &&
          spread.minor < kSlip * pixel_size(matches, side));
}

}  // namespace rubbersheet
