// What did not move is set aside, and counts only if nothing else matches and no stars speak
// against it.
#include "match/stars/skies.h"

#include <optional>

#include "base/quantile.h"
#include "geometry/spread.h"
#include "match/spread.h"
#include "match/stars/rivals.h"
#include "match/stars/still.h"

namespace rubbersheet {
namespace {

// Three for a triangle, and three to confirm it.
constexpr std::size_t kFewestStars = 6;

// Some of a catalogue's stars, and the index that each had.
struct Subset {
  Subset(const Catalogue& all, const std::vector<bool>& left_out) : stars(select(all, left_out)) {}

  Sky select(const Catalogue& all, const std::vector<bool>& left_out) {
    Sky sky{{}, all.sky.frame};
    for (std::uint32_t i = 0; i < all.size(); ++i) {
      if (left_out[i]) continue;
      indices.push_back(i);
      sky.stars.push_back(all[i]);
    }
    return sky;
  }

  std::vector<std::uint32_t> indices;
  Catalogue stars;
};

// As the knots of two satellites' trails do. They say nothing of the direction across it.
bool lies_on_a_line(const Growth& growth, const Catalogue& source) {
  constexpr double kLeastWidth = 2;
  return spread_of(sources_of(growth, source)).minor < kLeastWidth;
}

// Seeds come from the stars that moved by more than `reach`, the strongest first.
std::optional<Growth> search(const Catalogue& source, const Catalogue& target, double reach,
                             const Execution& execution) {
  // Beyond the best of the blind guesses, as a logarithm: for a seed to be worth growing, and for
  // what grew to be believed. Chance then gets through once in ten million pairs of pictures.
  constexpr double kPromising = -2;
  constexpr double kConvincing = 16;
  // Stars in rows or along a rim can fake the evidence, but not for this share of the strong ones.
  constexpr double kLeastSuccess = 0.3;
  const std::vector<std::uint32_t> still = still_twins(source, target, reach);
  std::vector<bool> source_is_still(source.size());
  std::vector<bool> target_is_still(target.size());
  for (std::size_t i = 0; i < still.size(); ++i) {
    if (still[i] != kNoStar) source_is_still[i] = target_is_still[still[i]] = true;
  }
  const Subset from(source, source_is_still);
  const Subset to(target, target_is_still);
  if (std::min(from.stars.size(), to.stars.size()) < kFewestStars) return std::nullopt;
  // Among 64, 256 and 1024 stars.
  for (const std::size_t deepest : {2, 4, 6}) {
    Seeds seeds = find_seeds(from.stars, to.stars, deepest, execution);
    std::optional<Growth> best;
    for (Seed& seed : seeds.best) {
      for (StarPair& pair : seed.pairs) pair = {from.indices[pair.source], to.indices[pair.target]};
    }
    for (const Seed& seed : seeds.best) {
      const double lead = seed.evidence - std::log(seeds.tried);
      if (lead < (best ? kConvincing : kPromising)) break;
      if (best && is_part_of(seed, *best)) continue;
      Growth growth = grow(source, target, seed.pairs, still, execution);
      if (growth.pairs.size() < kFewestStars || growth.success < kLeastSuccess ||
          lies_on_a_line(growth, source) || lead + std::max(0.0, growth.evidence) < kConvincing) {
        continue;
      }
      refuse_repeats(growth, seeds, kConvincing);
      if (best) return better_of(*best, growth, source);
      best = std::move(growth);
    }
    if (best) return best;
    if (deepest + 1 >= std::max(from.stars.tiers(), to.stars.tiers())) break;
  }
  return std::nullopt;
}

double usual_move(const Catalogue& source, const Catalogue& target, const Growth& growth) {
  std::vector<double> moves;
  for (const GrownPair& pair : growth.pairs)
    moves.push_back(distance(source[pair.stars.source].place, target[pair.stars.target].place));
  return quantile(moves, 0.8);
}

Matching matching_of(const Catalogue& source, const Catalogue& target, const Growth& growth) {
  // More would not make the warp better, and would make it slow to fit.
  constexpr std::size_t kMostPairs = 3000;
  const std::vector<Point> places = sources_of(growth, source);
  std::vector<double> misses;
  const std::vector<std::size_t> chosen = best_all_over(places, kMostPairs);
  const double usual = growth.pairs[chosen[chosen.size() / 2]].variance;
  Matching matching;
  for (const std::size_t k : chosen) {
    const GrownPair& pair = growth.pairs[k];
    matching.pairs.push_back({.source = places[k],
                              .target = target[pair.stars.target].place,
                              .weight = usual / pair.variance});
    misses.push_back(pair.miss / growth.scale);
  }
  matching.error = quantile(misses, 0.5);
  matching.coverage = coverage_of(places, growth.overlap);
  // Where a lens bends much, as at a fisheye's rim, a little way beyond the pairs is enough.
  constexpr double kHarmfulDoubt = 1;
  const double doubt = growth.doubts.empty() ? 0 : quantile(growth.doubts, 0.9);
  if (doubt > kHarmfulDoubt) {
    matching.notices.push_back(
        message("Far from the pairs the alignment is a guess, and may be off by {0} px or more.",
                std::lround(doubt)));
  }
  return matching;
}

}  // namespace

Matching match_skies(const Sky& source_sky, const Sky& target_sky, const Execution& execution) {
  const std::size_t in_source = source_sky.stars.size();
  const std::size_t in_target = target_sky.stars.size();
  if (std::min(in_source, in_target) < kFewestStars) {
    fail(
        message("There are too few stars to match: {0} in the source and {1} in the target, and "
                "each needs {2}.",
                in_source, in_target, kFewestStars));
  }
  const Sky clean_source = without_hot_pixels(source_sky, target_sky);
  const Sky clean_target = without_hot_pixels(target_sky, source_sky);
  const bool enough =
      std::min(clean_source.stars.size(), clean_target.stars.size()) >= kFewestStars;
  const Catalogue source(enough ? clean_source : source_sky);
  const Catalogue target(enough ? clean_target : target_sky);
  std::optional<Growth> growth = search(source, target, kHotPixelMove, execution);
  if (growth && usual_move(source, target, *growth) <= kGroundMove) {
    if (auto further = search(source, target, kGroundMove, execution)) growth = std::move(further);
  }
  const bool anything_moved = growth.has_value();
  if (!growth) growth = search(source, target, 0, execution);
  if (!growth) {
    fail(
        message("The pictures do not show the same stars: no pattern among the source’s {0} recurs "
                "among the target’s {1}.",
                in_source, in_target));
  }
  const bool is_still = usual_move(source, target, *growth) <= kGroundMove;
  Matching matching = matching_of(source, target, *growth);
  if (is_still && skies_differ(source, target, matching)) {
    fail(
        message("The pictures do not show the same stars. They share only what does not move, such "
                "as hot pixels or the ground."));
  }
  if (is_still && !anything_moved) {
    matching.notices.push_back(
        message("Nothing has moved. The pictures are aligned already, or show only hot pixels and "
                "the ground."));
  }
  return matching;
}

}  // namespace rubbersheet
