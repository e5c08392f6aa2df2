#include "fit/constraints/misses.h"

#include <tuple>

#include "fit/constraints/scale.h"
#include "rubbersheet/message.h"

namespace rubbersheet {

std::string describe_worst_miss(std::span<const Match> matches, const Map& map) {
  int worst = 0;
  double largest = 0;
  for (const Match& match : matches) {
    const double miss = distance(map.at(match.from), match.to);
    if (match.number > 0 && miss >= largest)
      std::tie(worst, largest) = std::pair(match.number, miss);
  }
  return message("The worst miss is {0} pixels, at pair {1}.", rounded_text(largest, 2), worst);
}

std::vector<Notice> describe_unmet_exact(std::span<const Match> matches, const Map& map) {
  // Rendering itself may be off by this much.
  constexpr double kMet = 0.01;
  const double allowed = kMet * pixel_size(matches, &Match::to);
  std::vector<Match> unmet;
  double border = 0;
  for (const Match& match : matches) {
    if (!match.exact()) continue;
    const double miss = distance(map.at(match.from), match.to);
    if (miss <= allowed) continue;
    if (match.number > 0) unmet.push_back(match);
    if (match.number == 0) border = std::max(border, miss);
  }
  std::vector<Notice> notices;
  if (!unmet.empty()) {
    notices.push_back({notice_code::kPairsNotMet,
                       counted("{0} exact pair cannot be met with these options.",
                               "{0} exact pairs cannot be met with these options.", unmet.size()) +
                           ' ' + describe_worst_miss(unmet, map)});
  }
  if (border > 0) {
    notices.push_back(
        {notice_code::kPairsNotMet,
         message("The border pins cannot be met with these options. They move by up to {0} pixels.",
                 rounded_text(border, 2))});
  }
  return notices;
}

}  // namespace rubbersheet
