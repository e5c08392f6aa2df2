#include "fit/models/models.h"

#include "fit/matches/degenerate.h"
#include "fit/matches/duplicates.h"
#include "fit/models/refitting.h"
#include "maps/radial_sum.h"
#include "support/limits.h"

namespace rubbersheet {
namespace {

struct ModelRow {
  ModelFit* fit;
  std::size_t fewest_pairs;
  Consensus consensus;
};

// In the order of enum Model.
constexpr auto kModelRows = std::to_array<ModelRow>({
    {fit_spline, 1, Consensus::neighbours},
    {fit_similarity_model, 2, Consensus::similarity},
    {fit_affine_model, 3, Consensus::affine},
    {fit_perspective, 4, Consensus::homography},
    {fit_surface, 4, Consensus::affine_epipolar},
    {fit_surface, 7, Consensus::epipolar},
    {fit_spline_perspective, 4, Consensus::neighbours},
    {fit_mls, 1, Consensus::neighbours},
    {fit_mls, 1, Consensus::neighbours},
    {fit_mls, 1, Consensus::neighbours},
});

const ModelRow& row_of(Model model) { return kModelRows[static_cast<std::size_t>(model)]; }

ModelFit* fit_for(const Options& options, std::size_t matches) {
  ModelFit* fit = row_of(options.model).fit;
  return fit == fit_spline && centre_count(options, matches) < matches ? fit_reduced_spline : fit;
}

// Fitting fewer centres costs pairs x centres², so many `passes` over.
void check_centre_work(std::size_t matches, std::size_t centres, double passes) {
  const double most =
      std::min(std::sqrt(limits::kCentreWork / passes / static_cast<double>(matches)),
               static_cast<double>(limits::kDenseCentres));
  if (static_cast<double>(centres) <= most) return;
  fail(message(
      "Fitting {0} centres to {1} pairs with these options would take too long. Set centres "
      "to {2} or less.",
      centres, matches, std::floor(most)));
}

void check_not_too_many(std::span<const Match> matches, const Options& options) {
  ModelFit* fit = fit_for(options, matches.size());
  const double repeats = (options.tune == Tune::none ? 1 : 30) + (options.prevent_folds ? 30 : 0);
  if (fit == fit_reduced_spline || fit == fit_surface || fit == fit_spline_perspective) {
    check_centre_work(matches.size(), centre_count(options, matches.size()),
                      (fit == fit_reduced_spline ? 1 : 100) * repeats);
  }
  const bool dense = fit == fit_mls ||
                     (fit == fit_spline && traits_of(options.kernel).profile != Profile::compact);
  const std::size_t pairs =
      std::ranges::count_if(matches, [](const Match& m) { return m.number > 0; });
  if (dense && pairs > limits::kDenseCentres) {
    fail(message(
        "This warp takes at most {0} pairs, and there are {1}. Choose a Wendland kernel for the "
        "spline model, or set its centres to a smaller number.",
        limits::kDenseCentres, pairs));
  }
}

}  // namespace

Consensus consensus_of(Model model) { return row_of(model).consensus; }

void check_match_count(std::span<const Match> matches, const Options& options) {
  check_not_too_many(matches, options);
  const std::size_t fewest = row_of(options.model).fewest_pairs;
  if (fewest == 1 || matches.empty()) return;
  const char* name = find_option("model")->choices[static_cast<std::size_t>(options.model)].name;
  const std::size_t count = merge_duplicates(matches).matches.size();
  if (count < fewest) {
    fail(counted(
        "The {1} model needs at least {2} different pairs, and there is {0}. Add pairs, or "
        "use the spline model.",
        "The {1} model needs at least {2} different pairs, and there are {0}. Add pairs, or "
        "use the spline model.",
        count, name, fewest));
  }
  if (fewest > 2 &&
      (spread_of(matches, &Match::from).is_line() || spread_of(matches, &Match::to).is_line())) {
    fail(message(
        "The {0} model needs points that are not all on one line. Add a pair off the line, or "
        "use the spline model.",
        name));
  }
}

std::size_t centre_count(const Options& options, std::size_t most) {
  return options.centres == 0 ? most : std::min<std::size_t>(options.centres, most);
}

Fit fit_model(std::span<const Match> matches, const Options& options, const Execution& execution) {
  if (options.centres == 1 || options.centres == 2) {
    fail(message("centres must be at least 3, or 0 for one at each pair."));
  }
  if (matches.empty()) return {std::make_shared<RadialSum>(Affine{})};
  check_match_count(matches, options);
  ModelFit* model = fit_for(options, matches.size());
  if (model == fit_spline)
    return fit_spline(matches, options, execution);  // It tunes faster itself.
  refuse_collapse(matches);
  return options.tune == Tune::none ? fit_with_errors(model, matches, options, execution)
                                    : tune_by_refitting(model, matches, options, execution);
}

}  // namespace rubbersheet
