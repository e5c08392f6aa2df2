#include "match/kept.h"

#include "base/limits.h"
#include "base/quantile.h"
#include "fit/constraints/flat_fit.h"
#include "fit/constraints/from_pairs.h"
#include "geometry/neighbours.h"
#include "rubbersheet/message.h"

namespace rubbersheet {

std::vector<double> misses_of(std::span<const Match> others, const Matching& found) {
  const std::vector<Match> matches = matches_from(found.pairs, {});
  const std::vector<Point> places = side_of(matches, &Match::from);
  const Neighbours index(places);
  std::vector<double> misses;
  for (const Match& other : others) {
    std::vector<Match> near;
    for (const std::uint32_t i : index.nearest(other.from, 8)) near.push_back(matches[i]);
    misses.push_back(distance(fit_affine(near) * other.from, other.to));
  }
  return misses;
}

void set_beside(std::span<const Match> known, Matching& found) {
  // In pixels: no match is believed to be closer.
  constexpr double kLeastError = 0.05;
  // Of the found pairs' extent: no click is rougher.
  constexpr double kRoughest = 0.05;
  constexpr double kMostLead = 1e4;
  if (known.empty()) return;
  const std::vector<double> misses = misses_of(known, found);
  const Box extent = Box::around(side_of(matches_from(found.pairs, {}), &Match::to));
  const auto worst = std::ranges::max_element(misses);
  if (*worst > kRoughest * length(extent.size())) {
    found.notices.push_back(message(
        "Pair {0} disagrees with those that were found, by {1} px. Correct it or remove it.",
        known[worst - misses.begin()].number, std::lround(*worst)));
  }
  std::vector<double> squares;
  std::vector<double> weights;
  for (std::size_t i = 0; i < known.size(); ++i) {
    if (known[i].weight == kExact) continue;
    squares.push_back(std::pow(misses[i] / std::max(found.error, kLeastError), 2));
    weights.push_back(known[i].weight);
  }
  if (weights.empty()) return;
  // Of three clicks, one may be exact by luck. Of an earlier search's pairs, a few may be clicks.
  const double lead = quantile(weights, 0.5) * std::clamp(quantile(squares, 0.75), 1.0, kMostLead);
  for (Pair& pair : found.pairs)
    pair.weight = std::clamp(lead * pair.weight, 1 / limits::kWeight, limits::kWeight);
}

std::vector<Pair> kept_and_new(std::span<const Pair> kept, std::span<const Pair> found) {
  // Of the way to the next found pair. No place in a square grid is further from a node.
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
    const auto stands_for_it = [&](const Pair& other) {
      const Point gaps = squared_gaps(other);
      return other.has_source && other.has_target && gaps.x <= reach.x && gaps.y <= reach.y;
    };
    if (std::ranges::none_of(kept, stands_for_it)) pairs.push_back(pair);
  }
  return pairs;
}

std::string summary_of_kept(std::size_t kept, std::size_t all) {
  return message("Pairs kept: {0}. Pairs added: {1}.", kept, all - kept);
}

}  // namespace rubbersheet
