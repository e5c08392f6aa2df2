#include "match/stars/seeds.h"

#include <numbers>
#include <optional>

#include "base/parallel.h"
#include "geometry/affine.h"

namespace rubbersheet {
namespace {

struct StarTriangle {
  /// The longest side runs from the first to the second, and the third is nearer to the first.
  std::array<std::uint32_t, 3> corners;
  std::size_t tier;
  /// Where the third corner lies if the first is at 0, 0 and the second at 1, 0.
  Point shape = {};
  double side = 0;
};

std::optional<StarTriangle> triangle_of(const Catalogue& stars, std::array<std::uint32_t, 3> c,
                                        std::size_t tier) {
  // A thinner triangle says little about the direction across it.
  constexpr double kThinnest = 0.15;
  std::ranges::sort(c);
  const auto opposite = [&](int i) {
    return distance(stars[c[(i + 1) % 3]].place, stars[c[(i + 2) % 3]].place);
  };
  std::array sides{std::pair(opposite(0), c[0]), std::pair(opposite(1), c[1]),
                   std::pair(opposite(2), c[2])};
  std::ranges::sort(sides);
  StarTriangle t{{sides[1].second, sides[0].second, sides[2].second}, tier, {}, sides[2].first};
  const Point base = stars[t.corners[1]].place - stars[t.corners[0]].place;
  const Point third = stars[t.corners[2]].place - stars[t.corners[0]].place;
  // Without its sign, so that a mirror image has the same shape.
  t.shape = (1 / dot(base, base)) * Point{dot(base, third), std::abs(cross(base, third))};
  return t.shape.y >= kThinnest ? std::optional(t) : std::nullopt;
}

// Of all the tiers together, since a picture at twice the scale shows a quarter of the stars.
std::vector<StarTriangle> triangles_among(const Catalogue& stars, std::size_t deepest) {
  std::vector<StarTriangle> triangles;
  for (std::size_t tier = 0; tier <= std::min(deepest, stars.tiers() - 1); ++tier) {
    // Where stars are few, more neighbours cost little and make up for those that are missing.
    const std::size_t neighbours = tier < 3 ? 7 : 5;
    for (std::uint32_t i = 0; i < stars.count_in(tier); ++i) {
      const std::vector<std::uint32_t> near =
          stars.tier(tier).nearest(stars[i].place, neighbours + 1);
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

Point middle_of(const Catalogue& stars, const StarTriangle& t) {
  return (1.0 / 3) *
         (stars[t.corners[0]].place + stars[t.corners[1]].place + stars[t.corners[2]].place);
}

Matrix2 sides_of(const Catalogue& stars, const StarTriangle& t) {
  const Point a = stars[t.corners[1]].place - stars[t.corners[0]].place;
  const Point b = stars[t.corners[2]].place - stars[t.corners[0]].place;
  return {a.x, b.x, a.y, b.y};
}

// What a triangle of the target offers to a guess.
struct Surroundings {
  std::size_t tier;
  double density;
};

// Judges the guess that two triangles are the same by whether the stars around them are too.
Seed judge_guess(const Catalogue& source, const StarTriangle& from,
                 std::span<const std::uint32_t> witnesses, const Catalogue& target,
                 const StarTriangle& to, const Surroundings& around) {
  // A place's error in pixels, and how far a lens bends over the triangle's own length.
  constexpr double kSlip = 0.4;
  constexpr double kBend = 0.008;
  // As many witnesses against it as make a true guess rare, with none for it.
  constexpr double kHopeless = -2.4;
  const Point middle = middle_of(target, to);
  const Move guess = affine_through(middle_of(source, from), middle,
                                    sides_of(target, to) * inverse(sides_of(source, from)));
  Seed seed{{}, 0};
  // A few stars make wide triangles, and can convince only if no bend need be allowed for.
  double without_bend = 0;
  for (const std::uint32_t i : witnesses) {
    const Point expected = guess * (source[i].place);
    if (!target.sky.frame.contains(expected)) continue;
    const std::uint32_t j = target.tier(around.tier).closest(expected);
    const auto is_j = [&](const StarPair& pair) { return pair.target == j; };
    const bool taken =
        std::ranges::count(to.corners, j) > 0 || std::ranges::any_of(seed.pairs, is_j);
    const double reach = 1 + distance(expected, middle) / to.side;
    const double deviation = reach * (kSlip + kBend * to.side * reach / 2);
    const double square = taken ? kInfinity : std::pow(distance(expected, target[j].place), 2);
    const double evidence = evidence_of(square, deviation * deviation, around.density);
    seed.evidence += evidence;
    without_bend += evidence_of(square, std::pow(reach * kSlip, 2), around.density);
    if (evidence > 1) seed.pairs.push_back({i, j});
    if (seed.evidence < kHopeless) return seed;
  }
  // Either is taken to be as likely as the other.
  seed.evidence = std::max(seed.evidence, without_bend) - std::numbers::ln2;
  return seed;
}

}  // namespace

Seeds find_seeds(const Catalogue& source, const Catalogue& target, std::size_t deepest,
                 const Execution& execution) {
  // How far two shapes may differ. It allows for the small part of a wide lens that is not
  // stretched.
  constexpr double kShapeTolerance = 0.012;
  constexpr double kLargestScale = 3;
  constexpr std::size_t kWitnesses = 14;
  constexpr std::size_t kKept = 12;
  const std::vector<StarTriangle> from = triangles_among(source, deepest);
  const std::vector<StarTriangle> to = triangles_among(target, deepest);
  std::vector<Point> shapes;
  std::vector<Surroundings> surroundings;
  for (const StarTriangle& t : to) {
    shapes.push_back(t.shape);
    const std::size_t tier = std::min(t.tier + 1, target.tiers() - 1);
    surroundings.push_back({tier, target.density(tier, middle_of(target, t))});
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
          std::vector<std::uint32_t> witnesses =
              source.tier(t.tier).nearest(middle_of(source, t), kWitnesses + 3);
          std::erase_if(witnesses,
                        [&](std::uint32_t i) { return std::ranges::count(t.corners, i) > 0; });
          by_shape.within(t.shape, kShapeTolerance, alike);
          for (const std::uint32_t m : alike) {
            if (to[m].side > kLargestScale * t.side || t.side > kLargestScale * to[m].side)
              continue;
            ++found[k].tried;
            Seed seed = judge_guess(source, t, witnesses, target, to[m], surroundings[m]);
            if (seed.pairs.size() < 2 ||
                (!found[k].best.empty() && seed.evidence <= found[k].best[0].evidence))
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
  std::ranges::stable_sort(seeds.best, {}, [](const Seed& seed) { return -seed.evidence; });
  seeds.best.resize(std::min(seeds.best.size(), kKept));
  return seeds;
}

}  // namespace rubbersheet
