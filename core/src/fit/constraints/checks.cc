#include "fit/constraints/checks.h"

#include <tuple>

#include "base/failure.h"
#include "fit/constraints/flat_fit.h"
#include "fit/constraints/scale.h"
#include "fit/fit.h"
#include "geometry/neighbours.h"
#include "rubbersheet/message.h"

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
      fail(error_codes::kDegeneratePairs,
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
    fail(error_codes::kDegeneratePairs,
         message("All the pairs have the same source or the same target, which would collapse the "
                 "picture. Spread them out."));
  }
}

void add_anchors_off_line(std::vector<Match>& matches) {
  if (!on_one_line(matches)) return;
  const PrincipalAxes from = principal_axes(matches, &Match::from);
  const Move similarity = fit_similarity(matches);
  const double weight = usual_weight(matches);
  double reach = 0;
  for (const Match& match : matches) reach = std::max(reach, distance(match.from, from.centroid));
  // They lie twice as far out as the points reach, so that they steady the picture without bending
  // it among the points.
  for (const double side : {-2.0, 2.0}) {
    const Point anchor = from.centroid + side * reach * from.across;
    matches.push_back({anchor, similarity * anchor, weight});
  }
}

std::string describe_worst_residual(std::span<const Match> matches, const Map& map) {
  int worst = 0;
  double largest = 0;
  for (const Match& match : matches) {
    const double residual = residual_of(match, map);
    if (match.number > 0 && residual >= largest)
      std::tie(worst, largest) = std::pair(match.number, residual);
  }
  return message("The worst miss is {0} pixels, at pair {1}.", rounded_text(largest, 2), worst);
}

std::vector<Notice> describe_unmet_exact(std::span<const Match> matches, const Map& map) {
  // In pixels. Rendering itself may be off by this much.
  constexpr double kMet = 0.01;
  const double allowed = kMet * pixel_size(matches, &Match::to);
  std::vector<Match> unmet;
  double border = 0;
  for (const Match& match : matches) {
    if (!match.exact()) continue;
    const double residual = residual_of(match, map);
    if (residual <= allowed) continue;
    if (match.number > 0) unmet.push_back(match);
    if (match.number == 0) border = std::max(border, residual);
  }
  std::vector<Notice> notices;
  if (!unmet.empty()) {
    notices.push_back({notice_codes::kPairsNotMet,
                       counted("{0} exact pair cannot be met with these options.",
                               "{0} exact pairs cannot be met with these options.", unmet.size()) +
                           ' ' + describe_worst_residual(unmet, map)});
  }
  if (border > 0) {
    notices.push_back(
        {notice_codes::kPairsNotMet,
         message("The border pins cannot be met with these options. They move by up to {0} pixels.",
                 rounded_text(border, 2))});
  }
  return notices;
}

}  // namespace rubbersheet
