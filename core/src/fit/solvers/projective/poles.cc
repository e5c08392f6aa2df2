#include "fit/solvers/projective/poles.h"

namespace rubbersheet {

std::vector<Point> pole_probes(std::span<const Match> matches, int cells) {
  const Box points = Box::around(side_of(matches, &Match::from));
  std::vector<Point> probes;
  for (const Box& box : {points, points.grown(length(points.size()))}) {
    for (int j = 0; j <= cells; ++j) {
      for (int i = 0; i <= cells; ++i) probes.push_back(box.at(1.0 * i / cells, 1.0 * j / cells));
    }
  }
  return probes;
}

bool has_pole(const RatioMap& map, const RatioMap& flat, std::span<const Match> matches,
              double margin, const Execution& execution) {
  // Of the flat denominator. Below it the picture is magnified more than threefold for no reason.
  constexpr double kLeastShare = 0.3;
  const Point middle = Box::around(side_of(matches, &Match::from)).centre();
  const double scale = std::abs(map.denominator(middle) / flat.denominator(middle));
  const auto nears_zero = [&](Point p) {
    const double expected = flat.denominator(p);
    return expected > margin && !(map.denominator(p) > kLeastShare * scale * expected);
  };
  std::vector<Point> probes = map.singular_points();
  const auto centres = static_cast<double>(probes.size());
  std::ranges::copy(pole_probes(matches, 32), std::back_inserter(probes));
  execution.spend(kernel_seconds(3 * (centres + 20) * static_cast<double>(probes.size())));
  return std::ranges::any_of(probes, nears_zero);
}

}  // namespace rubbersheet
