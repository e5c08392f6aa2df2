#include "fit/constraints/flat_fit.h"

#include "fit/constraints/scale.h"

namespace rubbersheet {
namespace {

// Second moments: weighted sums of outer products.
struct Moments {
  Matrix2 from_from{0, 0, 0, 0};
  Matrix2 to_from{0, 0, 0, 0};

  double trace() const { return from_from.xx + from_from.yy; }
};

double weight_within_kind(const Match& match) { return match.exact() ? 1 : match.weight; }

// The best shift: between the centroids of the exact matches if there are any, or else of all.
FlatFit between_centroids(std::span<const Match> matches) {
  const bool exact = std::ranges::any_of(matches, &Match::exact);
  FlatFit fit;
  double total = 0;
  for (const Match& match : matches) {
    if (match.exact() != exact) continue;
    total += weight_within_kind(match);
    const double share = weight_within_kind(match) / total;
    fit.centroids.from = fit.centroids.from + share * (match.from - fit.centroids.from);
    fit.centroids.to = fit.centroids.to + share * (match.to - fit.centroids.to);
  }
  fit.shift_variance = exact ? 0 : 1 / total;
  return fit;
}

// The moments about the centroids, of either the exact matches or the others. `from` is first
// multiplied by `turn`.
Moments moments_of(std::span<const Match> matches, bool exact, const Match& centroids,
                   const Matrix2& turn = {}) {
  Moments m;
  for (const Match& match : matches) {
    if (match.exact() != exact) continue;
    const Point offset = turn * (match.from - centroids.from);
    add_outer_product(m.from_from, offset, weight_within_kind(match) * offset);
    add_outer_product(m.to_from, match.to - centroids.to, weight_within_kind(match) * offset);
  }
  return m;
}

// False if the exact matches differ only by rounding, and so fix no more than one of them would.
bool has_extent(const Moments& exact, std::span<const Match> matches) {
  return exact.trace() > 0 &&
         exact.trace() > std::pow(kFlatSpread * principal_axes(matches, &Match::from).radius(), 2);
}

}  // namespace

FlatFit solve_similarity(std::span<const Match> matches, bool mirrored) {
  const Matrix2 flip{1, 0, 0, mirrored ? -1.0 : 1.0};
  FlatFit fit = between_centroids(matches);
  Moments m = moments_of(matches, true, fit.centroids, flip);
  if (!has_extent(m, matches)) {
    m = moments_of(matches, false, fit.centroids, flip);
    if (m.trace() == 0) return fit;
    fit.variance = {1 / m.trace(), 0, 0, 1 / m.trace()};
  }
  const double a = (m.to_from.xx + m.to_from.yy) / m.trace();
  const double b = (m.to_from.yx - m.to_from.xy) / m.trace();
  fit.linear = Matrix2{a, -b, b, a} * flip;
  return fit;
}

// The moments are taken along the principal axis of the matches that count most. In any other
// frame, the rounding from two very heavy matches would swamp what the light ones say about the
// direction across that axis.
FlatFit solve_affine(std::span<const Match> matches) {
  if (on_one_line(matches, &Match::from)) return solve_similarity(matches);
  FlatFit fit = between_centroids(matches);
  const Moments unturned = moments_of(matches, true, fit.centroids);
  const bool pinned = has_extent(unturned, matches);
  const Matrix2 c = (pinned ? unturned : moments_of(matches, false, fit.centroids)).from_from;
  const double angle = 0.5 * std::atan2(2 * c.xy, c.xx - c.yy);
  const Matrix2 turn{std::cos(angle), std::sin(angle), -std::sin(angle), std::cos(angle)};

  const Moments first = moments_of(matches, pinned, fit.centroids, turn);
  Matrix2 turned;
  if (!pinned || first.from_from.yy > kFlatSpread * kFlatSpread * first.from_from.xx) {
    turned = first.to_from * inverse(first.from_from);
    if (!pinned) fit.variance = inverse(first.from_from);
  } else {  // The exact matches lie on the axis, and say nothing of the direction across it.
    const Moments rest = moments_of(matches, false, fit.centroids, turn);
    const Point along = (1 / first.from_from.xx) * Point{first.to_from.xx, first.to_from.yx};
    const Point across = (1 / rest.from_from.yy) *
                         (Point{rest.to_from.xy, rest.to_from.yy} - rest.from_from.xy * along);
    turned = {along.x, across.x, along.y, across.y};
    fit.variance.yy = 1 / rest.from_from.yy;
  }
  fit.linear = turned * turn;
  fit.variance = inverse(turn) * fit.variance * turn;
  return fit;
}

}  // namespace rubbersheet
