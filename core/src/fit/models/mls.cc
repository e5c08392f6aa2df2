// model=mls-rigid, mls-similarity and mls-affine: moving least squares (Schaefer, McPhail and
// Warren, "Image Deformation Using Moving Least Squares", 2006). Each point gets its own flat fit,
// with the matches weighted by inverse squared distance. So nothing is solved here, and MlsMap does
// the work.
#include "fit/constraints/checks.h"
#include "fit/constraints/scale.h"
#include "fit/models/table.h"
#include "maps/types/mls_map.h"

namespace rubbersheet {

Fit fit_mls(std::span<const Match> matches, const Options& options, const Execution& execution) {
  if (matches.size() == 1) return fit_similarity_model(matches, options, execution);
  std::vector<Match> anchored(matches.begin(), matches.end());
  if (options.model == Model::mls_affine) add_anchors_off_line(anchored);
  const double exact = weight_of_exact(matches);
  for (Match& match : anchored) {
    if (match.exact()) match.weight = exact;
  }
  const auto map = std::make_shared<MlsMap>(anchored, options.model);
  return {.map = map, .estimate_errors = [map, count = matches.size()](const Execution&) {
            // Among fewer matches, leaving one out may leave the rest on one line.
            constexpr std::size_t kMany = 20;
            std::vector<ErrorEstimate> estimates;
            for (const double error : map->leave_one_out())
              estimates.push_back({error, count > kMany && std::isfinite(error)});
            return without_anchors(std::move(estimates), count);
          }};
}

}  // namespace rubbersheet
