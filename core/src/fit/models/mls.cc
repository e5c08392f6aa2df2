// model=mls-rigid, mls-similarity and mls-affine: moving least squares (Schaefer, McPhail and
// Warren, 2006). Each point gets the flat map that best fits the matches, weighted by the inverse
// square of their distance from it.
#include "fit/matches/degenerate.h"
#include "fit/matches/duplicates.h"
#include "fit/matches/flat_fit.h"
#include "fit/models/models.h"
#include "maps/mls_map.h"

namespace rubbersheet {

Fit fit_mls(std::span<const Match> matches, const Options& options, const Execution& execution) {
  MergedMatches merged = merge_duplicates(matches);
  refuse_clashes(merged.matches, options.direction, !options.reject_outliers);
  if (merged.matches.size() == 1) return fit_similarity_model(matches, options, execution);
  if (options.model == Model::mls_affine) add_anchors_off_line(merged.matches);
  std::vector<MlsPair> pairs;
  // Every match is met, so an exact one needs no more weight than the rest.
  for (const Match& m : merged.matches) pairs.push_back({m.from, m.to, m.exact() ? 1 : m.weight});
  const auto map = std::make_shared<MlsMap>(pairs, options.model);
  return {.map = map, .leave_one_out = [map, merged](const Execution&) {
            return merged.for_each_given(map->leave_one_out());
          }};
}

}  // namespace rubbersheet
