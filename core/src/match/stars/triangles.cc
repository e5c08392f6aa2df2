#include "match/stars/triangles.h"

#include <numbers>
#include <optional>

#include "base/parallel.h"
#include "geometry/affine.h"

namespace rubbersheet {
namespace {

struct StarTriangle {
  /// The longest side runs from the first corner to the second, and the third is nearer to the
  /// first.
  std::array<std::uint32_t, 3> corners;
  std::size_t tier;
  /// The invariant: where the third corner lies if the first is at (0, 0) and the second at (1, 0).
  Point shape = {};
  double side = 0;
};

std::optional<StarTriangle> triangle_of(const Catalogue& stars, std::array<std::uint32_t, 3> c,
                                        std::size_t tier) {
  // A thinner triangle determines the affine map poorly across its long side.
  constexpr double kThinnest = 0.15;
  std::ranges::sort(c);
  const auto opposite = [&](int i) {
    return distance(stars[c[(i + 1) % 3]].position, stars[c[(i + 2) % 3]].position);
  };
  std::array sides{std::pair(opposite(0), c[0]), std::pair(opposite(1), c[1]),
                   std::pair(opposite(2), c[2])};
  std::ranges::sort(sides);
  StarTriangle t{{sides[1].second, sides[0].second, sides[2].second}, tier, {}, sides[2].first};
  const Point base = stars[t.corners[1]].position - stars[t.corners[0]].position;
  const Point third = stars[t.corners[2]].position - stars[t.corners[0]].position;
  // The height is unsigned, so that a mirror image has the same shape.
  t.shape = (1 / dot(base, base)) * Point{dot(base, third), std::abs(cross(base, third))};
  return t.shape.y >= kThinnest ? std::optional(t) : std::nullopt;
}

// The triangles of each star with its neighbours, in every tier up to `deepest`. All tiers are
// pooled, because a picture at twice the scale shows only a quarter of the stars.
std::vector<StarTriangle> triangles_among(const Catalogue& stars, std::size_t deepest) {
  std::vector<StarTriangle> triangles;
  for (std::size_t tier = 0; tier <= std::min(deepest, stars.tiers() - 1); ++tier) {
    // In the small tiers, more neighbours cost little, and make up for stars that are missing.
    const std::size_t neighbours = tier < 3 ? 7 : 5;
    for (std::uint32_t i = 0; i < stars.count_in(tier); ++i) {
      const std::vector<std::uint32_t> near =
          stars.tier(tier).nearest(stars[i].position, neighbours + 1);
      for (std::size_t a = 1; a < near.size(); ++a) {
        for (std::size_t b = 1; b < a; ++b) {
          if (const auto t = triangle_of(stars, {i, near[a], near[b]}, tier))
            triangles.push_back(*t);
        }
      }
    }
  }
  std::ranges::stable_sort(triangles, {}, &StarTriangle::corners);
  const auto repeats = std::ranges::unique(triangles, {}, &StarTriangle::corners);
  triangles.erase(repeats.begin(), repeats.end());
  return triangles;
}

Point centroid_of(const Catalogue& stars, const StarTriangle& t) {
  return (1.0 / 3) * (stars[t.corners[0]].position + stars[t.corners[1]].position +
                      stars[t.corners[2]].position);
}

Matrix2 sides_of(const Catalogue& stars, const StarTriangle& t) {
  const Point a = stars[t.corners[1]].position - stars[t.corners[0]].position;
  const Point b = stars[t.corners[2]].position - stars[t.corners[0]].position;
  return {a.x, b.x, a.y, b.y};
}

// The tier in which the stars around a target triangle are looked up, and their density there.
struct Surroundings {
  std::size_t tier;
  double density;
};

// Tests the hypothesis that two triangles are the same, by whether the `verifying` stars around the
// source's triangle have counterparts around the target's.
Seed verify_triangles(const Catalogue& source, const StarTriangle& from,
                      std::span<const std::uint32_t> verifying, const Catalogue& target,
                      const StarTriangle& to, const Surroundings& around) {
  // The error of a position, in pixels, and a lens's distortion, as a fraction of the triangle's
  // length.
  constexpr double kPositionError = 0.4;
  constexpr double kDistortion = 0.008;
  // Verification stops at these log-odds, which five missing stars give. A true match rarely falls
  // so low.
  constexpr double kGiveUp = -2.4;
  const Point centroid = centroid_of(target, to);
  const Move affine = affine_through(centroid_of(source, from), centroid,
                                     sides_of(target, to) * inverse(sides_of(source, from)));
  Seed seed{{}, 0};
  // Few stars make wide triangles. Those are significant only if no distortion is allowed for, so
  // the log-odds are summed both ways.
  double without_distortion = 0;
  for (const std::uint32_t i : verifying) {
    const Point expected = affine * (source[i].position);
    if (!target.sky.bounds.contains(expected)) continue;
    const std::uint32_t j = target.tier(around.tier).closest(expected);
    const auto is_j = [&](const StarPair& pair) { return pair.target == j; };
    const bool taken =
        std::ranges::count(to.corners, j) > 0 || std::ranges::any_of(seed.pairs, is_j);
    const double reach = 1 + distance(expected, centroid) / to.side;
    const double deviation = reach * (kPositionError + kDistortion * to.side * reach / 2);
    const double square = taken ? kInfinity : std::pow(distance(expected, target[j].position), 2);
    const double log_odds = log_odds_of(square, deviation * deviation, around.density);
    seed.log_odds += log_odds;
    without_distortion += log_odds_of(square, std::pow(reach * kPositionError, 2), around.density);
    if (log_odds > 1) seed.pairs.push_back({i, j});
    if (seed.log_odds < kGiveUp) return seed;
  }
  // The two models have equal prior probabilities.
  seed.log_odds = std::max(seed.log_odds, without_distortion) - std::numbers::ln2;
  return seed;
}

}  // namespace

Seeds find_seeds(const Catalogue& source, const Catalogue& target, std::size_t deepest,
                 const Execution& execution) {
  // How far two invariants may differ. A wide-angle lens distorts most triangles by more, but one
  // seed from its least distorted part is enough.
  constexpr double kShapeTolerance = 0.012;
  constexpr double kLargestScale = 3;
  constexpr std::size_t kVerifyingStars = 14;
  constexpr std::size_t kKept = 12;
  const std::vector<StarTriangle> from = triangles_among(source, deepest);
  const std::vector<StarTriangle> to = triangles_among(target, deepest);
  std::vector<Point> shapes;
  std::vector<Surroundings> surroundings;
  for (const StarTriangle& t : to) {
    shapes.push_back(t.shape);
    const std::size_t tier = std::min(t.tier + 1, target.tiers() - 1);
    surroundings.push_back({tier, target.density(tier, centroid_of(target, t))});
  }
  const Neighbours by_shape(shapes);

  std::vector<Seeds> found(from.size());
  parallel_runs(
      from.size(), 64, execution.threads, [&](std::size_t begin, std::size_t end, int worker) {
        if (worker == 0)
          execution.checkpoint(static_cast<double>(begin) / static_cast<double>(from.size()));
        std::vector<std::uint32_t> alike;
        for (std::size_t k = begin; k < end; ++k) {
          const StarTriangle& t = from[k];
          std::vector<std::uint32_t> verifying =
              source.tier(t.tier).nearest(centroid_of(source, t), kVerifyingStars + 3);
          std::erase_if(verifying,
                        [&](std::uint32_t i) { return std::ranges::count(t.corners, i) > 0; });
          by_shape.within(t.shape, kShapeTolerance, alike);
          for (const std::uint32_t m : alike) {
            if (to[m].side > kLargestScale * t.side || t.side > kLargestScale * to[m].side)
              continue;
            ++found[k].tried;
            Seed seed = verify_triangles(source, t, verifying, target, to[m], surroundings[m]);
            if (seed.pairs.size() < 2 ||
                (!found[k].best.empty() && seed.log_odds <= found[k].best[0].log_odds))
              continue;
            for (int c = 0; c < 3; ++c)
              seed.pairs.insert(seed.pairs.begin(), {t.corners[c], to[m].corners[c]});
            found[k].best = {std::move(seed)};
          }
        }
      });
  Seeds seeds;
  for (Seeds& one : found) {
    seeds.tried += one.tried;
    std::ranges::move(one.best, std::back_inserter(seeds.best));
  }
  std::ranges::stable_sort(seeds.best, {}, [](const Seed& seed) { return -seed.log_odds; });
  seeds.best.resize(std::min(seeds.best.size(), kKept));
  return seeds;
}

}  // namespace rubbersheet
