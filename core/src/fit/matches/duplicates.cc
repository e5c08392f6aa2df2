#include "fit/matches/duplicates.h"

#include <array>
#include <map>

namespace rubbersheet {

MergedMatches merge_duplicates(std::span<const Match> matches) {
  // Copies that went through different arithmetic can differ in their last digits.
  const auto rounded = [](double value) { return std::round(value * 0x1p24); };
  std::map<std::array<double, 4>, std::size_t> seen;
  MergedMatches merged;
  for (const Match& m : matches) {
    const auto [place, is_new] =
        seen.try_emplace({rounded(m.from.x), rounded(m.from.y), rounded(m.to.x), rounded(m.to.y)},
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

std::vector<double> MergedMatches::for_each_given(std::span<const double> values) const {
  std::vector<double> spread;
  for (const std::size_t owner : owners) spread.push_back(values[owner]);
  return spread;
}

}  // namespace rubbersheet
