#include "fit/constraints/degenerate.h"

#include "base/failure.h"
#include "fit/constraints/flat_fit.h"
#include "fit/constraints/scale.h"
#include "fit/constraints/weights.h"
#include "geometry/neighbours.h"

namespace rubbersheet {

void refuse_clashes(std::span<const Match> matches, Direction direction, bool interpolates) {
  // Points within a fraction of a pixel count as one place when their partners are far apart.
  constexpr double kSamePlace = 0.25;
  constexpr double kSteepest = 1000;
  std::vector<Match> binding(matches.begin(), matches.end());
  if (!interpolates) std::erase_if(binding, [](const Match& match) { return !match.exact(); });
  if (binding.empty()) return;
  const double from_pixel = pixel_size(matches, &Match::from);
  const double to_pixel = pixel_size(matches, &Match::to);
  const Neighbours neighbours(side_of(binding, &Match::from));
  for (const Match& a : binding) {
    for (const std::uint32_t index : neighbours.nearest(a.from, 2)) {
      const Match& b = binding[index];
      const double apart = distance(a.from, b.from) / from_pixel;
      if (apart > kSamePlace || distance(a.to, b.to) / to_pixel <= kSteepest * apart) continue;
      const auto [first, second] = std::minmax(a.number, b.number);
      fail(error_code::kDegeneratePairs,
           message(direction == Direction::backward
                       ? translatable("Pairs {0} and {1} send two different sources to the same "
                                      "target ({2}, {3}). Move or remove one of them.")
                       : translatable("Pairs {0} and {1} send the same source ({2}, {3}) to two "
                                      "different targets. Move or remove one of them."),
                   first, second, rounded_text(a.from.x, 7), rounded_text(a.from.y, 7)) +
               ' ' + message("With smoothing, a spline averages them, unless both are exact."),
           {first, second});
    }
  }
}

void refuse_collapse(std::span<const Match> matches) {
  if (at_one_place(matches, &Match::from) != at_one_place(matches, &Match::to)) {
    fail(error_code::kDegeneratePairs,
         message("All the pairs have the same source or the same target, which would collapse the "
                 "picture. Spread them out."));
  }
}

void add_anchors_off_line(std::vector<Match>& matches) {
  if (!on_one_line(matches)) return;
  const Spread from = spread_of(matches, &Match::from);
  const Move similarity = fit_similarity(matches);
  const double weight = usual_weight(matches);
  double reach = 0;
  for (const Match& match : matches) reach = std::max(reach, distance(match.from, from.centroid));
  // Twice as far off as the points reach, so that they hold the picture and not the points.
  for (const double side : {-2.0, 2.0}) {
    const Point anchor = from.centroid + side * reach * from.across;
    matches.push_back({anchor, similarity * anchor, weight});
  }
}

}  // namespace rubbersheet
