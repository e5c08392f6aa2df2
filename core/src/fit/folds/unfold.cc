#include "fit/folds/unfold.h"

#include "fit/constraints/flat_fit.h"
#include "fit/folds/search.h"
#include "maps/summation/kernel.h"
#include "maps/types/continued_map.h"

namespace rubbersheet {
namespace {

Fit fit_stand_in(std::span<const Match> matches, const Options& given, const Execution& execution) {
  const ModelRow& row = row_of(given.model);
  const Options options = without_unused(row.unfolded_as(given, matches.size()));
  Fit fit = fit_unfolded(matches, options, execution);
  if (!fit.stand_in) fit.stand_in = options;
  fit.notices.insert(
      fit.notices.begin(),
      {notice_code::kFoldsPrevented,
       message("The {0} model folds here, so a spline took its place.", row.choice.name)});
  return fit;
}

// A fit with a domain folds somewhere, and the picture may reach anywhere. So it is kept as far out
// as it does not fold, and goes on flat from there. The result still folds if nothing can be kept.
Fit kept_while_unfolded(const Fit& fit, std::span<const Match> matches, double orientation,
                        const Execution& execution) {
  const Box points = Box::around(side_of(matches, &Match::from));
  const Matrix2 slope = fit_affine(matches).linear;
  const auto kept_to = [&](double margin) {
    const Box box = points.grown_by_share(margin);
    Fit kept = fit;
    kept.map = continued_beyond(fit.map, box, slope);
    kept.domain = box.grown_by_share(kEasingShare);
    return kept;
  };
  Fit kept = kept_to(0);
  for (const double margin : {0.12, 0.25, 0.5, 1.0, 2.0}) {
    Fit wider = kept_to(margin);
    if (find_area_below(0, wider, matches, orientation, {}, execution)) break;
    kept = std::move(wider);
  }
  return kept;
}

}  // namespace

Fit fit_unfolded(std::span<const Match> matches, const Options& options,
                 const Execution& execution) {
  const double before = execution.spent();
  Fit fit = fit_model(matches, options, execution);
  if (!options.prevent_folds || matches.empty()) return fit;
  const double orientation = orientation_of(matches, options);
  if (fit.domain) fit = kept_while_unfolded(fit, matches, orientation, execution);
  if (const auto place = find_area_below(0, fit, matches, orientation, {}, execution)) {
    if (row_of(options.model).unfolded_as != nullptr)
      return fit_stand_in(matches, options, execution);
    Folded folded{fit, matches, options, orientation, *place};
    folded.options.tune = Tune::none;
    folded.options.shape = fit.shape;
    folded.options.smoothing = 0;
    // Steps would undo what the other models are for: their geometry, or their few centres.
    const bool may_step = row_for(size_of(matches, options), options).interpolates &&
                          (matches.size() <= limits::kSteppedPairs ||
                           traits_of(options.kernel).profile == Profile::compact);
    const std::optional<Fit> stepped = may_step ? unfold_in_steps(folded, execution) : std::nullopt;
    fit = stepped ? *stepped : unfold_by_smoothing(folded, execution);
    // The formula knows nothing of the cure, and a fit without some pair may need none.
    if (fit.estimate_errors) {
      fit.estimate_errors = [plain = fit.estimate_errors](const Execution& later) {
        std::vector<ErrorEstimate> estimates = plain(later);
        for (ErrorEstimate& estimate : estimates) estimate.sure = false;
        return estimates;
      };
    }
  }
  fit.seconds = execution.spent() - before;
  return fit;
}

}  // namespace rubbersheet
