#include "fit/matches/flat_fit.h"

namespace rubbersheet {

Moments moments_of(std::span<const Match> matches) {
  Moments m;
  for (const Match& match : matches) {
    m.weight += match.finite_weight();
    const double share = match.finite_weight() / m.weight;
    m.from = m.from + share * (match.from - m.from);
    m.to = m.to + share * (match.to - m.to);
  }
  for (const Match& match : matches) {
    const Point weighted = match.finite_weight() * (match.from - m.from);
    add_outer_product(m.from_from, match.from - m.from, weighted);
    add_outer_product(m.to_from, match.to - m.to, weighted);
  }
  return m;
}

Affine fit_similarity(std::span<const Match> matches) {
  const Moments m = moments_of(matches);
  const double norm = m.from_from.xx + m.from_from.yy;
  if (norm == 0) return {m.from, m.to, {}};
  const double a = (m.to_from.xx + m.to_from.yy) / norm;
  const double b = (m.to_from.yx - m.to_from.xy) / norm;
  return {m.from, m.to, {a, -b, b, a}};
}

Affine fit_affine(std::span<const Match> matches) {
  if (spread_of(matches, &Match::from).is_line()) return fit_similarity(matches);
  const Moments m = moments_of(matches);
  return {m.from, m.to, m.to_from * inverse(m.from_from)};
}

}  // namespace rubbersheet
