// model=shepard: inverse distance weighting (Shepard, 1968). Each point moves by a mean of the
// matches' displacements, weighted by a negative power of the distance to each.
#include "fit/constraints/scale.h"
#include "fit/models/table.h"
#include "maps/types/shepard_map.h"

namespace rubbersheet {

Fit fit_shepard(std::span<const Match> matches, const Options& options,
                const Execution& execution) {
  if (matches.size() == 1) return fit_similarity_model(matches, options, execution);
  const double exact = weight_of_exact(matches);
  const PrincipalAxes spread = principal_axes(matches, &Match::from);
  std::vector<Centre> centres;
  Point mean;
  double total = 0;
  for (const Match& match : matches) {
    const double weight = match.exact() ? exact : match.weight;
    const Point move = match.to - match.from;
    centres.push_back({match.from, {weight * move.x, weight * move.y, weight}});
    total += weight;
    mean = mean + weight / total * (move - mean);
  }
  const auto map =
      std::make_shared<ShepardMap>(std::move(centres), options.falloff, spread.radius());
  return {.map = map,
          .estimate_errors =
              [map](const Execution&) {
                std::vector<ErrorEstimate> estimates;
                for (const double error : map->leave_one_out()) estimates.push_back({error, true});
                return estimates;
              },
          .trend = Move{.shift = mean}};
}

}  // namespace rubbersheet
