#include "match/stars/match_stars.h"

#include <functional>
#include <map>
#include <optional>

#include "base/numbers.h"
#include "geometry/statistics.h"
#include "match/coverage.h"
#include "match/stars/growth.h"
#include "match/stars/triangles.h"

namespace rubbersheet {
namespace {

// Only this many of the brightest stars are used to tell whether two skies are the same.
constexpr std::size_t kMostJudged = 600;

// Counts the clear stars of `one` that have no detection at the same position in `other`.
double count_unshared_stars(const Catalogue& one, const Catalogue& other) {
  constexpr double kClear = 8;
  double unshared = 0;
  for (const Star& star : std::span(one.sky.stars).first(std::min(one.size(), kMostJudged))) {
    if (star.snr < kClear ||
        !other.sky.bounds.grown(-4 * star.size - kGroundSway).contains(star.position))
      continue;
    const Star& nearest = other[other.tier(other.tiers() - 1).closest(star.position)];
    unshared += distance(star.position, nearest.position) > kGroundSway + star.size ? 1 : 0;
  }
  return unshared;
}

// A star falls anywhere within a pixel, but a hot pixel's centroid is at the centre, even after
// demosaicing has spread it.
bool is_pixel_centred(Point position) {
  constexpr double kMiddle = 0.2;
  return distance(position, {std::floor(position.x) + 0.5, std::floor(position.y) + 0.5}) < kMiddle;
}

// True if far more positions are centred than the one in eight that chance gives.
bool are_hot_pixels(std::span<const Point> positions) {
  const auto count = static_cast<double>(positions.size());
  return static_cast<double>(std::ranges::count_if(positions, is_pixel_centred)) >
         0.35 * count + std::sqrt(count);
}

// The ends of a bad column or row are centred along one axis only. Chance gives one in five.
bool are_ends_of_lines(std::span<const Point> positions) {
  constexpr double kMiddle = 0.1;
  const auto count = static_cast<double>(positions.size());
  return std::ranges::any_of(std::array{&Point::x, &Point::y}, [&](double Point::* axis) {
    const auto centred = std::ranges::count_if(positions, [&](Point p) {
      return std::abs(p.*axis - std::floor(p.*axis) - 0.5) < kMiddle;
    });
    return static_cast<double>(centred) > 0.4 * count + std::sqrt(count);
  });
}

// Returns those of `positions` at which `other` has a star or a spike too.
std::vector<Point> repeated_in(std::span<const Point> positions, const Sky& other) {
  std::vector<Point> there = positions_of(other.stars);
  there.insert(there.end(), other.spikes.begin(), other.spikes.end());
  const Neighbours index(there);
  std::vector<Point> repeated;
  for (const Point p : positions) {
    if (!there.empty() && distance(p, there[index.closest(p)]) <= kHotPixelJitter)
      repeated.push_back(p);
  }
  return repeated;
}

// For each star of the source, the target's star within `reach` of the same position, or kNoStar.
std::vector<std::uint32_t> stationary_counterparts(const Catalogue& source, const Catalogue& target,
                                                   double reach) {
  std::vector<std::uint32_t> counterparts(source.size(), kNoStar);
  for (std::size_t i = 0; i < source.size() && reach > 0; ++i) {
    const std::uint32_t j = target.tier(target.tiers() - 1).closest(source[i].position);
    if (distance(source[i].position, target[j].position) <= reach) counterparts[i] = j;
  }
  return counterparts;
}

// Removes the hot pixels that were spread too widely for remove_spikes(), and that show themselves
// by recurring in `other`. The ringing that compression leaves around them goes too.
Sky without_hot_pixels(const Sky& sky, const Sky& other) {
  // Ringing stays within one JPEG block.
  constexpr double kRippleReach = 8;
  std::vector<Point> hot = repeated_in(positions_of(sky.stars), other);
  if (!are_hot_pixels(hot)) return sky;
  std::erase_if(hot, std::not_fn(is_pixel_centred));
  std::ranges::copy(repeated_in(sky.spikes, other), std::back_inserter(hot));
  const Neighbours index(hot);
  Sky clean{{}, sky.bounds};
  for (const Star& star : sky.stars) {
    if (distance(star.position, hot[index.closest(star.position)]) > kRippleReach)
      clean.stars.push_back(star);
  }
  return clean;
}

// True if each picture has stars that the other lacks, so that the `stationary` pairs cannot be
// those of the sky.
bool skies_differ(const Catalogue& source, const Catalogue& target, const Matching& stationary) {
  // Cosmic rays, satellites and blends leave this many stars, or this fraction of them, unmatched
  // even between two pictures of one sky.
  constexpr double kMostByAccident = 8;
  constexpr double kShareByAccident = 0.05;
  // Pairs that cover less of the overlap than this may lie on the ground.
  constexpr double kMostGroundCoverage = 0.5;
  std::vector<Point> positions;
  for (const Pair& pair : stationary.pairs) positions.push_back(pair.source);
  const bool suspect = stationary.coverage < kMostGroundCoverage || are_hot_pixels(positions) ||
                       are_ends_of_lines(positions);
  const auto judged = static_cast<double>(std::min(stationary.pairs.size(), kMostJudged));
  const double allowed = suspect ? 1 : std::max(kMostByAccident, kShareByAccident * judged);
  return std::min(count_unshared_stars(source, target), count_unshared_stars(target, source)) >
         allowed;
}

// Counts those of `pairs` that have a star which `growth` pairs differently.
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
  fail(error_codes::kNoMatch,
       message("The pictures match in more than one way, because their pattern repeats."));
}

// True if the growth already holds two of the seed's pairs, so that the seed would only grow into
// it.
bool is_part_of(const Seed& seed, const Growth& growth) {
  const auto shared = std::ranges::count_if(growth.pairs, [&](const GrownPair& grown) {
    return std::ranges::count(seed.pairs, grown.stars) > 0;
  });
  return shared >= 2;
}

// Fails if the pattern of stars repeats: if another seed contradicts `growth`, is about as good as
// the best seed, and exceeds chance by `threshold`.
void refuse_repeats(const Growth& growth, const Seeds& seeds, double threshold) {
  // A competing seed needs this fraction of the best seed's log-odds. A ghost image of the
  // brightest stars has less.
  constexpr double kAsGood = 0.75;
  const double least =
      std::max(kAsGood * seeds.best[0].log_odds, threshold + std::log(seeds.tried));
  for (const Seed& seed : seeds.best) {
    if (seed.log_odds >= least && 2 * contradicted(seed.pairs, growth) > seed.pairs.size())
      fail_as_repeating();
  }
}

// Chooses between two growths that are both significant, as those of the sky and of the ground, or
// of the stars and of their ghost images, can be. Fails if neither can be preferred.
Growth better_of(const Growth& first, const Growth& second, const Catalogue& source) {
  const bool first_is_larger = first.pairs.size() >= second.pairs.size();
  const Growth& larger = first_is_larger ? first : second;
  std::vector<StarPair> smaller;
  for (const GrownPair& pair : (first_is_larger ? second : first).pairs)
    smaller.push_back(pair.stars);
  const std::size_t conflicts = contradicted(smaller, larger);
  if (4 * conflicts > larger.pairs.size()) fail_as_repeating();
  if (2 * conflicts > smaller.size()) return larger;
  // The two use different stars. The wider one is the sky, which takes up more of a picture than
  // lights on the ground do.
  const auto width = [&](const Growth& growth) {
    return principal_axes(sources_of(growth, source)).minor;
  };
  return width(second) > width(first) ? second : first;
}

// Three stars make a triangle, and three more confirm it.
constexpr std::size_t kFewestStars = 6;

// A catalogue of some of another's stars, with the index that each has in the other.
struct Subset {
  Subset(const Catalogue& all, const std::vector<bool>& left_out) : stars(select(all, left_out)) {}

  Sky select(const Catalogue& all, const std::vector<bool>& left_out) {
    Sky sky{{}, all.sky.bounds};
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

// True if the pairs are collinear, as the knots of two satellite trails are. They then say nothing
// about the direction across the line.
bool lies_on_a_line(const Growth& growth, const Catalogue& source) {
  constexpr double kLeastWidth = 2;
  return principal_axes(sources_of(growth, source)).minor < kLeastWidth;
}

// Grows the best seeds, and returns a significant match if there is one. Seeds are taken only from
// the stars that moved by more than `reach` pixels.
std::optional<Growth> search_stars(const Catalogue& source, const Catalogue& target, double reach,
                                   const Execution& execution) {
  // Log-odds above those of the best chance seed: the least for a seed to be grown, and the least
  // for the grown match to be accepted. The latter lets chance through once in ten million pairs of
  // pictures.
  constexpr double kPromising = -2;
  constexpr double kConvincing = 16;
  // Stars in rows or along a rim can reach high log-odds by chance, but not this recall.
  constexpr double kLeastRecall = 0.3;
  const std::vector<std::uint32_t> stationary = stationary_counterparts(source, target, reach);
  std::vector<bool> source_is_stationary(source.size());
  std::vector<bool> target_is_stationary(target.size());
  for (std::size_t i = 0; i < stationary.size(); ++i) {
    if (stationary[i] != kNoStar)
      source_is_stationary[i] = target_is_stationary[stationary[i]] = true;
  }
  const Subset from(source, source_is_stationary);
  const Subset to(target, target_is_stationary);
  if (std::min(from.stars.size(), to.stars.size()) < kFewestStars) return std::nullopt;
  // These tiers hold 64, 256 and 1024 stars.
  for (const std::size_t deepest : {2, 4, 6}) {
    Seeds seeds = find_seeds(from.stars, to.stars, deepest, execution);
    std::optional<Growth> best;
    for (Seed& seed : seeds.best) {
      for (StarPair& pair : seed.pairs) pair = {from.indices[pair.source], to.indices[pair.target]};
    }
    for (const Seed& seed : seeds.best) {
      const double margin = seed.log_odds - std::log(seeds.tried);
      if (margin < (best ? kConvincing : kPromising)) break;
      if (best && is_part_of(seed, *best)) continue;
      Growth growth = grow(source, target, seed.pairs, stationary, execution);
      if (growth.pairs.size() < kFewestStars || growth.recall < kLeastRecall ||
          lies_on_a_line(growth, source) || margin + std::max(0.0, growth.log_odds) < kConvincing) {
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

// The distance that four fifths of the pairs move by at most.
double typical_move(const Catalogue& source, const Catalogue& target, const Growth& growth) {
  std::vector<double> moves;
  for (const GrownPair& pair : growth.pairs)
    moves.push_back(
        distance(source[pair.stars.source].position, target[pair.stars.target].position));
  return quantile(moves, 0.8);
}

Matching matching_of(const Catalogue& source, const Catalogue& target, const Growth& growth) {
  // More pairs would not make the warp better, and would make it slow to fit.
  constexpr std::size_t kMostPairs = 3000;
  const std::vector<Point> positions = sources_of(growth, source);
  std::vector<double> residuals;
  const std::vector<std::size_t> chosen = select_evenly(positions, kMostPairs);
  const double median_variance = growth.pairs[chosen[chosen.size() / 2]].variance;
  Matching matching;
  for (const std::size_t k : chosen) {
    const GrownPair& pair = growth.pairs[k];
    matching.pairs.push_back({.source = positions[k],
                              .target = target[pair.stars.target].position,
                              .weight = median_variance / pair.variance});
    residuals.push_back(pair.residual / growth.scale);
  }
  matching.error = quantile(residuals, 0.5);
  matching.coverage = coverage_of(positions, growth.overlap);
  // The user is warned if a tenth of the overlap is uncertain by more than this many pixels. With
  // strong distortion, as at a fisheye's rim, that happens only a little way beyond the pairs.
  constexpr double kHarmfulUncertainty = 1;
  const double uncertainty = growth.uncertainties.empty() ? 0 : quantile(growth.uncertainties, 0.9);
  if (uncertainty > kHarmfulUncertainty) {
    add_notice(
        matching, notice_codes::kExtrapolated,
        message("Far from the pairs the alignment is a guess, and may be off by {0} px or more.",
                std::lround(uncertainty)));
  }
  return matching;
}

}  // namespace

Matching match_stars(const Sky& source_sky, const Sky& target_sky, const Execution& execution) {
  const std::size_t in_source = source_sky.stars.size();
  const std::size_t in_target = target_sky.stars.size();
  if (std::min(in_source, in_target) < kFewestStars) {
    fail(error_codes::kNoMatch,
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
  std::optional<Growth> growth = search_stars(source, target, kHotPixelJitter, execution);
  // A match that hardly moves may be swaying trees, so look for one that moves further.
  if (growth && typical_move(source, target, *growth) <= kGroundSway) {
    if (auto further = search_stars(source, target, kGroundSway, execution))
      growth = std::move(further);
  }
  const bool anything_moved = growth.has_value();
  if (!growth) growth = search_stars(source, target, 0, execution);
  if (!growth) {
    fail(
        error_codes::kNoMatch,
        message("The pictures do not show the same stars: no pattern among the source’s {0} recurs "
                "among the target’s {1}.",
                in_source, in_target));
  }
  const bool is_stationary = typical_move(source, target, *growth) <= kGroundSway;
  Matching matching = matching_of(source, target, *growth);
  if (is_stationary && skies_differ(source, target, matching)) {
    fail(
        error_codes::kNoMatch,
        message("The pictures do not show the same stars. They share only what does not move, such "
                "as hot pixels or the ground."));
  }
  if (is_stationary && !anything_moved) {
    add_notice(
        matching, notice_codes::kNothingMoved,
        message("Nothing has moved. The pictures are aligned already, or show only hot pixels and "
                "the ground."));
  }
  return matching;
}

}  // namespace rubbersheet
