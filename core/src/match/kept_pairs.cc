#include "match/kept_pairs.h"

#include "base/limits.h"
#include "base/numbers.h"
#include "fit/constraints/flat_fit.h"
#include "fit/constraints/from_pairs.h"
#include "geometry/neighbours.h"
#include "rubbersheet/message.h"

namespace rubbersheet {

std::vector<double> residuals_against(std::span<const Match> others, const Matching& found) {
  const std::vector<Match> matches = matches_from(found.pairs, {});
  const std::vector<Point> positions = side_of(matches, &Match::from);
  const Neighbours index(positions);
  std::vector<double> residuals;
  for (const Match& other : others) {
    std::vector<Match> near;
    for (const std::uint32_t i : index.nearest(other.from, 8)) near.push_back(matches[i]);
    residuals.push_back(distance(fit_affine(near) * other.from, other.to));
  }
  return residuals;
}

void weigh_against_known(std::span<const Match> known, Matching& found) {
  // Found pairs are never assumed to be more accurate than this, in pixels.
  constexpr double kLeastError = 0.05;
  // A known pair is reported as wrong if its residual exceeds this fraction of the diagonal of the
  // found pairs' bounding box.
  constexpr double kRoughest = 0.05;
  constexpr double kLargestRatio = 1e4;
  if (known.empty()) return;
  const std::vector<double> residuals = residuals_against(known, found);
  const Box extent = Box::around(side_of(matches_from(found.pairs, {}), &Match::to));
  const auto worst = std::ranges::max_element(residuals);
  if (*worst > kRoughest * length(extent.size())) {
    add_notice(
        found, notice_codes::kOutliers,
        message(
            "Pair {0} disagrees with those that were found, by {1} px. Correct it or remove it.",
            known[worst - residuals.begin()].number, std::lround(*worst)));
  }
  std::vector<double> squares;
  std::vector<double> weights;
  for (std::size_t i = 0; i < known.size(); ++i) {
    if (known[i].exact()) continue;
    squares.push_back(std::pow(residuals[i] / std::max(found.error, kLeastError), 2));
    weights.push_back(known[i].weight);
  }
  if (weights.empty()) return;
  // The upper quartile ignores one of three clicks that is exact by luck, and also a few clicks
  // among the many pairs of an earlier search.
  const double factor =
      quantile(weights, 0.5) * std::clamp(quantile(squares, 0.75), 1.0, kLargestRatio);
  for (Pair& pair : found.pairs)
    pair.weight = std::clamp(factor * pair.weight, 1 / limits::kWeight, limits::kWeight);
}

std::vector<Pair> kept_and_new(std::span<const Pair> kept, std::span<const Pair> found) {
  // A found pair is skipped if a kept one lies within this fraction of the distance to the next
  // found pair. No point of a square grid is more than 0.71 spacings from a node.
  constexpr double kReach = 0.75;
  std::vector<Pair> pairs(kept.begin(), kept.end());
  for (const Pair& pair : found) {
    Point spacing{kInfinity, kInfinity};
    const auto squared_gaps = [&](const Pair& other) {
      const Point source = other.source - pair.source;
      const Point target = other.target - pair.target;
      return Point{dot(source, source), dot(target, target)};
    };
    for (const Pair& other : found) {
      if (const Point gaps = squared_gaps(other); &other != &pair && gaps.y < spacing.y)
        spacing = gaps;
    }
    const Point reach = kReach * kReach * spacing;
    const auto is_duplicate = [&](const Pair& other) {
      const Point gaps = squared_gaps(other);
      return other.has_source && other.has_target && gaps.x <= reach.x && gaps.y <= reach.y;
    };
    if (std::ranges::none_of(kept, is_duplicate)) pairs.push_back(pair);
  }
  return pairs;
}

std::string summary_of_kept(std::size_t kept, std::size_t all) {
  return message("Pairs kept: {0}. Pairs added: {1}.", kept, all - kept);
}

}  // namespace rubbersheet
