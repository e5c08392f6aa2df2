#include "fit/constraints/scale.h"

#include "base/numbers.h"

namespace rubbersheet {
namespace {

// The relative error that a few dozen roundings can add up to.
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
  // A side is not in pixels if its radius is below the first of these, or if the other side's is
  // larger by more than the second.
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
  const PrincipalAxes own = principal_axes(matches, side);
  const double other = principal_axes(matches, other_than(side)).radius();
  return own.radius() <= kRelativeRounding * std::max(length(own.centroid), other);
}

bool on_one_line(std::span<const Match> matches, Point Match::* side) {
  // Half a pixel is as well as anyone clicks. The points must also be thin in proportion, or any
  // small cluster would count as a line.
  constexpr double kPlacingError = 0.5;
  constexpr double kThinnest = 0.01;
  const PrincipalAxes spread = principal_axes(matches, side);
  return spread.minor <= kFlatSpread * spread.major ||
         (spread.minor < kThinnest * spread.major &&
          spread.minor < kPlacingError * pixel_size(matches, side));
}

std::size_t exact_count(std::span<const Match> matches) {
  return std::ranges::count_if(matches, &Match::exact);
}

std::size_t user_pair_count(std::span<const Match> matches) {
  return std::ranges::count_if(matches, [](const Match& match) { return match.number > 0; });
}

double usual_weight(std::span<const Match> matches) {
  std::vector<double> weights;
  for (const Match& match : matches) {
    if (!match.exact()) weights.push_back(match.weight);
  }
  // Extreme weights mean "nearly exact" or "nearly absent", however many have them.
  const auto is_extreme = [](double weight) { return weight < 1e-6 || weight > 1e6; };
  if (!std::ranges::all_of(weights, is_extreme)) std::erase_if(weights, is_extreme);
  return weights.empty() ? 1 : quantile(std::move(weights), 0.5);
}

double weight_of_exact(std::span<const Match> matches) {
  constexpr double kMostOutweighed = 100;
  double heaviest = 0;
  for (const Match& match : matches)
    heaviest = std::max(heaviest, match.exact() ? 0 : match.weight);
  return heaviest == 0 ? 1
                       : std::clamp(1.0, heaviest / kMostOutweighed, heaviest * kMostOutweighed);
}

std::vector<double> working_weights(std::span<const Match> matches, double penalty) {
  // A weight of a million already brings a residual down to a millionth, and costs six digits.
  constexpr double kHeaviest = 1e6;
  constexpr double kHeaviestUnchanged = 1e3;
  const double usual = usual_weight(matches);
  // A weight is heavy only if it dwarfs the penalty too, or reducing it would add smoothing. The
  // penalty does not act on the affine part, so one above 1 counts as 1.
  const double plain = std::max(usual, std::min(penalty, 1.0));
  std::vector<double> weights;
  double most = kHeaviest * plain;
  for (const Match& match : matches) {
    weights.push_back(match.exact() ? usual : match.weight);
    most = std::max(most, weights.back());
  }
  for (double& w : weights)
    w = std::max(std::min(w, kHeaviestUnchanged * plain), w * (kHeaviest * plain / most));
  return weights;
}

}  // namespace rubbersheet
