#include "fit/matches/degenerate.h"

#include "fit/matches/flat_fit.h"
#include "support/failure.h"
#include "support/neighbours.h"

namespace rubbersheet {

void refuse_clashes(std::span<const Match> matches, Direction direction, bool interpolates) {
  // Points within a fraction of a pixel count as one place when their partners are far apart.
  constexpr double kSamePlace = 0.25;
  constexpr double kSteepest = 1000;
  std::vector<Match> binding(matches.begin(), matches.end());
  if (!interpolates) std::erase_if(binding, [](const Match& match) { return !match.exact(); });
  const Neighbours neighbours(side_of(binding, &Match::from));
  for (const Match& a : binding) {
    for (const std::uint32_t index : neighbours.nearest(a.from, 2)) {
      const Match& b = binding[index];
      const double apart = distance(a.from, b.from);
      if (apart > kSamePlace || distance(a.to, b.to) <= kSteepest * apart) continue;
      const auto [first, second] = std::minmax(a.number, b.number);
      fail(message(direction == Direction::backward
                       ? translatable("Pairs {0} and {1} send two different sources to the same "
                                      "target ({2}, {3}). Move or remove one of them.")
                       : translatable("Pairs {0} and {1} send the same source ({2}, {3}) to two "
                                      "different targets. Move or remove one of them."),
                   first, second, a.from.x, a.from.y),
           {first, second});
    }
  }
}

void refuse_collapse(std::span<const Match> matches) {
  constexpr double kOnePlace = 1e-6;
  if ((spread_of(matches, &Match::from).radius() < kOnePlace) !=
      (spread_of(matches, &Match::to).radius() < kOnePlace)) {
    fail(
        message("All the pairs have the same source or the same target, which would collapse the "
                "picture. Spread them out."));
  }
}

void add_anchors_off_line(std::vector<Match>& matches) {
  const Spread from = spread_of(matches, &Match::from);
  if (!from.is_line() && !spread_of(matches, &Match::to).is_line()) return;
  const Affine similarity = fit_similarity(matches);
  double reach = 0;
  for (const Match& match : matches) reach = std::max(reach, distance(match.from, from.centroid));
  for (const double side : {-2.0, 2.0}) {
    const Point anchor = from.centroid + side * reach * from.across;
    matches.push_back({anchor, similarity(anchor)});
  }
}

}  // namespace rubbersheet
