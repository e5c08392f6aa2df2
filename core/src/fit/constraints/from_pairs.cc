#include "fit/constraints/from_pairs.h"

#include "base/failure.h"
#include "base/limits.h"

namespace rubbersheet {
namespace {

void check_pair(const Pair& pair, int number) {
  for (const double value : {pair.source.x, pair.source.y, pair.target.x, pair.target.y}) {
    if (!(std::abs(value) <= limits::kCoordinate)) {
      fail(error_code::kBadPoints,
           message("Pair {0} has the coordinate {1}. Coordinates must lie within ±{2}.", number,
                   value, limits::kCoordinate),
           {number});
    }
  }
  const bool in_range = pair.weight >= 1 / limits::kWeight && pair.weight <= limits::kWeight;
  if (!in_range && pair.weight != kExact) {
    fail(error_code::kBadPoints,
         message("Pair {0} has the weight {1}. Use “exact” or a number from {2} to {3}.", number,
                 pair.weight, 1 / limits::kWeight, limits::kWeight),
         {number});
  }
}

}  // namespace

std::vector<Pair> with_amount(std::span<const Pair> pairs, double amount) {
  std::vector<Pair> moved(pairs.begin(), pairs.end());
  for (Pair& pair : moved) {
    if (amount != 1) pair.target = pair.source + amount * (pair.target - pair.source);
  }
  return moved;
}

std::vector<Match> matches_from(std::span<const Pair> pairs, const Options& options) {
  check_pair_count(pairs.size());
  const std::vector<Pair> moved = with_amount(pairs, options.amount);
  std::vector<Match> matches;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    if (!pairs[i].in_use()) continue;
    const int number = static_cast<int>(i + 1);
    check_pair(pairs[i], number);
    matches.push_back({moved[i].target, moved[i].source, moved[i].weight, number});
    if (options.direction == Direction::forward) std::swap(matches.back().from, matches.back().to);
  }
  return matches;
}

std::vector<Pair> pins_around(std::span<const Match> matches, const Options& options,
                              const Rect& input) {
  std::vector<Pair> pairs;
  // Pins keep clear of both sides alike, so it does not matter which is which.
  for (const Match& match : matches) pairs.push_back({match.from, match.to});
  return border_pins(options.pin, input, pairs);
}

}  // namespace rubbersheet
