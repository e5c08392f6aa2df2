// Adding found pairs to those that the user has. It needs only the core, so the command shares it.
#pragma once

#include <limits>

#include "rubbersheet/match.h"
#include "rubbersheet/message.h"

namespace rubbersheet {

/// All of `kept`, then those of `found` for which none of them stands already. So a second search
/// only fills gaps, and a pair that was turned off does not come back.
inline std::vector<Pair> kept_and_new(std::span<const Pair> kept, std::span<const Pair> found) {
  // Of the way to the next found pair. No place in a square grid is further from a node.
  constexpr double kReach = 0.75;
  std::vector<Pair> pairs(kept.begin(), kept.end());
  for (const Pair& pair : found) {
    Point spacing{std::numeric_limits<double>::max(), std::numeric_limits<double>::max()};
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

/// find_more_pairs(), with only the pairs that were found.
inline Result<Matching> find_from(const Features& source, const Features& target,
                                  std::span<const Pair> kept, const FitContext& context = {}) {
  Result<Matching> matching = find_more_pairs(source, target, kept, context);
  if (matching)
    matching->pairs.erase(matching->pairs.begin(), matching->pairs.begin() + std::ssize(kept));
  return matching;
}

/// One line on what kept_and_new() did.
inline std::string kept_text(std::size_t kept, std::size_t all) {
  return message("Pairs kept: {0}. Pairs added: {1}.", kept, all - kept);
}

}  // namespace rubbersheet
