#include "match/stars/bad_lines.h"

#include <map>

namespace rubbersheet {

void remove_bad_lines(Sky& sky) {
  // From a pixel's middle.
  constexpr double kReach = 0.15;
  for (double Point::* axis : {&Point::x, &Point::y}) {
    const auto line_of = [&](const Star& star) { return std::floor(star.place.*axis); };
    const auto is_centred = [&](const Star& star) {
      return std::abs(star.place.*axis - line_of(star) - 0.5) < kReach;
    };
    std::map<double, int> counts;
    for (const Star& star : sky.stars) counts[line_of(star)] += is_centred(star) ? 1 : 0;
    const double usual = static_cast<double>(std::ranges::count_if(sky.stars, is_centred)) /
                         (sky.frame.size().*axis);
    // Chance puts more on about one line in a million.
    const double most = 3 + usual + 5 * std::sqrt(usual);
    std::erase_if(sky.stars, [&](const Star& star) {
      return is_centred(star) && counts[line_of(star)] > most;
    });
  }
}

}  // namespace rubbersheet
