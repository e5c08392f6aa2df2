#include "fit/models/models.h"

#include "fit/constraints/checks.h"
#include "fit/constraints/flat_fit.h"
#include "fit/constraints/scale.h"
#include "fit/selection/leave_one_out.h"
#include "maps/types/radial_sum.h"

namespace rubbersheet {
namespace {

// Fails if the fit would take too long, and says how many centres would be quick enough.
void check_cost(const ModelRow& row, JobSize size, const Options& options) {
  const double most = first_fit_seconds(options);
  if (row.cost == nullptr || row.cost(size, options) <= most) return;
  const double asked = size.all_centres();
  // Searches downwards in steps of a hundredth, since the cost need not rise steadily with the
  // centres.
  size.centres = std::min(asked - size.exact, static_cast<double>(limits::kDenseCentres));
  while (size.centres >= 3 && row.cost(size, options) > most)
    size.centres = std::floor(0.99 * size.centres);
  if (size.centres < 3) {
    fail(error_codes::kTooLarge,
         message("Meeting {0} exact pairs with these options would take too "
                 "long. Make fewer of them exact.",
                 size.exact));
  }
  fail(error_codes::kTooLarge,
       message(
           "Fitting {0} centres to {1} pairs with these options would take too long. Set centres "
           "to {2} or less.",
           fixed_text(asked, 0), fixed_text(size.pairs, 0), fixed_text(size.centres, 0)));
}

void check_not_too_many(std::span<const Match> matches, const Options& options) {
  const JobSize size = size_of(matches, options);
  const ModelRow& row = row_for(size, options);
  check_cost(row, size, options);
  const std::size_t pairs = user_pair_count(matches);
  if (row.dense && traits_of(options.kernel).profile != Profile::compact &&
      pairs > limits::kDenseCentres) {
    fail(error_codes::kTooLarge, message("This warp takes at most {0} pairs, and there are {1}. "
                                         "Choose a Wendland kernel for the "
                                         "spline model, or set its centres to a smaller number.",
                                         limits::kDenseCentres, pairs));
  }
}

// The row for the matches, once it is clear that they can be fitted.
const ModelRow& checked_row(std::span<const Match> matches, const Options& options) {
  check_match_count(matches, options);
  const ModelRow& row = row_for(size_of(matches, options), options);
  // Two pairs with the same `from` are averaged by smoothing. So are two that both pass the test
  // for outliers, by the repair of the singular system.
  const bool may_average = options.smoothing > 0 || options.tune == Tune::smoothing ||
                           options.tune == Tune::both || options.reject_outliers;
  if (row.interpolates) refuse_clashes(matches, options.direction, !may_average);
  if (options.affine_part) refuse_collapse(matches);
  return row;
}

}  // namespace

JobSize size_of(std::span<const Match> matches, const Options& options) {
  return {static_cast<double>(matches.size()), static_cast<double>(exact_count(matches)),
          static_cast<double>(options.centres)};
}

double first_fit_seconds(const Options& options) {
  // Preventing folds takes several more fits.
  return limits::kFirstFitSeconds / (options.prevent_folds ? 3 : 1);
}

const ModelRow& row_for(JobSize size, const Options& options) {
  const ModelRow& row = row_of(options.model);
  return row.reduced != nullptr && size.all_centres() < size.pairs ? *row.reduced : row;
}

std::size_t fewest_pairs(const Options& options) {
  const ModelRow& row = row_of(options.model);
  return row.fewest_with != nullptr ? row.fewest_with(options) : row.fewest_pairs;
}

void check_match_count(std::span<const Match> matches, const Options& options) {
  if (options.centres == 1 || options.centres == 2) {
    fail(error_codes::kBadOption,
         message("centres must be at least 3, or 0 for one at each pair."));
  }
  check_not_too_many(matches, options);
  const std::size_t fewest = fewest_pairs(options);
  if (fewest == 1 || matches.empty()) return;
  const char* name = spec_of(options.model).choice.name;
  const std::size_t count = matches.size();
  if (count < fewest) {
    fail(error_codes::kDegeneratePairs,
         counted(
             "The {1} model needs at least {2} different pairs, and there is {0}. Add pairs, or "
             "use the spline model.",
             "The {1} model needs at least {2} different pairs, and there are {0}. Add pairs, or "
             "use the spline model.",
             count, name, fewest));
  }
  if (fewest > 2 && on_one_line(matches)) {
    fail(error_codes::kDegeneratePairs,
         message(
             "The {0} model needs points that are not all on one line. Add a pair off the line, or "
             "use the spline model.",
             name));
  }
}

double orientation_of(std::span<const Match> matches, const Options& options) {
  if (options.mirror) return -1;
  if (!options.affine_part || !row_of(options.model).mirrors || on_one_line(matches, &Match::to))
    return 1;
  return determinant(fit_affine(matches).linear) < 0 ? -1 : 1;
}

Fit fit_model(std::span<const Match> matches, const Options& options, const Execution& execution) {
  const double before = execution.spent();
  // This pays for the checks, and for each model's own bookkeeping.
  execution.spend(step_seconds(50 + 2 * static_cast<double>(matches.size())));
  const ModelRow& row = checked_row(matches, options);
  if (matches.empty()) return {std::make_shared<RadialSum>(Move{})};
  Fit fit = row.fit(matches, options, execution);
  fit.seconds = execution.spent() - before;
  return fit;
}

std::optional<Options> tune_model(std::span<const Match> matches, const Options& options,
                                  const Execution& execution) {
  if (options.tune == Tune::none || matches.empty()) return options;
  const ModelRow& row = checked_row(matches, options);
  return (row.tune != nullptr ? row.tune : tune_by_refitting)(matches, options, execution);
}

}  // namespace rubbersheet
