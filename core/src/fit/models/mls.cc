// model=mls-rigid, mls-similarity and mls-affine: moving least squares.
#include "fit/constraints/degenerate.h"
#include "fit/constraints/weights.h"
#include "fit/models/table.h"
#include "maps/types/mls_map.h"

namespace rubbersheet {

Fit fit_mls(std::span<const Match> matches, const Options& options, const Execution& execution) {
  if (matches.size() == 1) return fit_similarity_model(matches, options, execution);
  std::vector<Match> anchored(matches.begin(), matches.end());
  if (options.model == Model::mls_affine) add_anchors_off_line(anchored);
  const double exact = weight_of_exact(matches);
  std::vector<Match> pairs;
  for (const Match& m : anchored) pairs.push_back({m.from, m.to, m.exact() ? exact : m.weight});
  const auto map = std::make_shared<MlsMap>(pairs, options.model);
  // Few matches may be left on one line, and anchors follow the match that is left out.
  constexpr std::size_t kMany = 20;
  const bool sure = anchored.size() == matches.size() && matches.size() > kMany;
  return {.map = map, .estimate_errors = [map, sure, count = matches.size()](const Execution&) {
            std::vector<ErrorEstimate> estimates;
            for (const double error : map->leave_one_out())
              estimates.push_back({error, sure && std::isfinite(error)});
            estimates.resize(count);
            return estimates;
          }};
}

}  // namespace rubbersheet
