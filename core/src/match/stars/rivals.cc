#include "match/stars/rivals.h"

#include <map>

#include "geometry/spread.h"

namespace rubbersheet {
namespace {

// How many of `pairs` have a star that `growth` pairs with another.
std::size_t contradicted(std::span<const StarPair> pairs, const Growth& growth) {
  std::map<std::uint32_t, StarPair> by_source;
  std::map<std::uint32_t, StarPair> by_target;
  for (const GrownPair& pair : growth.pairs)
    by_source[pair.stars.source] = by_target[pair.stars.target] = pair.stars;
  return std::ranges::count_if(pairs, [&](const StarPair& pair) {
    return (by_source.contains(pair.source) && by_source[pair.source] != pair) ||
           (by_target.contains(pair.target) && by_target[pair.target] != pair);
  });
}

[[noreturn]] void fail_as_repeating() {
  fail(message("The pictures match in more than one way, because their pattern repeats."));
}

}  // namespace

bool is_part_of(const Seed& seed, const Growth& growth) {
  const auto shared = std::ranges::count_if(growth.pairs, [&](const GrownPair& grown) {
    return std::ranges::count(seed.pairs, grown.stars) > 0;
  });
  return shared >= 2;
}

void refuse_repeats(const Growth& growth, const Seeds& seeds, double convincing) {
  // Of the best seed's evidence. A ghost of the brightest stars has less.
  constexpr double kAsGood = 0.75;
  const double least =
      std::max(kAsGood * seeds.best[0].evidence, convincing + std::log(seeds.tried));
  for (const Seed& seed : seeds.best) {
    if (seed.evidence >= least && 2 * contradicted(seed.pairs, growth) > seed.pairs.size())
      fail_as_repeating();
  }
}

Growth better_of(const Growth& first, const Growth& second, const Catalogue& source) {
  const bool first_is_larger = first.pairs.size() >= second.pairs.size();
  const Growth& larger = first_is_larger ? first : second;
  std::vector<StarPair> smaller;
  for (const GrownPair& pair : (first_is_larger ? second : first).pairs)
    smaller.push_back(pair.stars);
  const std::size_t rivals = contradicted(smaller, larger);
  if (4 * rivals > larger.pairs.size()) fail_as_repeating();
  if (2 * rivals > smaller.size()) return larger;
  // They hold for different stars, and the sky takes up more of a picture than the ground's lights.
  const auto spread = [&](const Growth& growth) {
    return spread_of(sources_of(growth, source)).minor;
  };
  return spread(second) > spread(first) ? second : first;
}

}  // namespace rubbersheet
