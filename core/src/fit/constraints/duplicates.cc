#include "fit/constraints/duplicates.h"

#include <array>
#include <map>

#include "fit/constraints/scale.h"

namespace rubbersheet {

MergedMatches merge_duplicates(std::span<const Match> matches) {
  // Copies that went through different arithmetic can differ in their last digits.
  constexpr double kStepsPerPixel = 0x1p24;
  const double from = kStepsPerPixel / pixel_size(matches, &Match::from);
  const double to = kStepsPerPixel / pixel_size(matches, &Match::to);
  std::map<std::array<double, 4>, std::size_t> seen;
  MergedMatches merged;
  for (const Match& m : matches) {
    const auto [place, is_new] =
        seen.try_emplace({std::round(from * m.from.x), std::round(from * m.from.y),
                          std::round(to * m.to.x), std::round(to * m.to.y)},
                         merged.matches.size());
    if (is_new) {
      merged.matches.push_back(m);
    } else {
      merged.matches[place->second].weight += m.weight;
    }
    merged.owners.push_back(place->second);
  }
  return merged;
}

}  // namespace rubbersheet
