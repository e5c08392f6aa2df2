#include "fit/matches/misses.h"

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

}  // namespace rubbersheet
