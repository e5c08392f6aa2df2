// A composition of maps that do not fold does not fold. So the points travel along straight paths
// in steps, each of which is halved until its own warp is safely unfolded.
#include "fit/folds/unfold.h"

#include "fit/folds/search.h"
#include "fit/matches/duplicates.h"
#include "fit/matches/flat_fit.h"
#include "fit/matches/misses.h"
#include "fit/models/models.h"
#include "maps/composed_map.h"
#include "maps/inverse_map.h"
#include "maps/radial_sum.h"
#include "support/limits.h"

namespace rubbersheet {
namespace {

// Far enough above 0 that what the search misses cannot be a fold.
constexpr double kSafeStepArea = 0.2;

bool is_mls(Model model) {
  return model == Model::mls_rigid || model == Model::mls_similarity || model == Model::mls_affine;
}

// The options under which a model interpolates, as it was last fitted.
Options settled(Options options, const Fit& fit) {
  options.tune = Tune::none;
  options.shape = fit.shape;
  options.smoothing = 0;
  return options;
}

MapPtr safe_step(std::span<const Match> step, const Options& options, const Execution& execution) {
  const Result<Fit> fit = guarded([&] { return fit_model(step, options, execution); });
  const bool safe = fit && fit->smoothing == 0 &&
                    least_area_anywhere(*fit->map, step, 1, execution) >= kSafeStepArea;
  return safe ? fit->map : nullptr;
}

// The steps from `start` applied to each `from`, to each `to`. Empty if paths collide.
std::vector<Step> travel(std::span<const Match> journeys, const Affine& start,
                         const Options& options, const Execution& execution) {
  constexpr double kShortestStride = 1.0 / 1024;
  constexpr std::size_t kMostSteps = 48;
  std::vector<Step> steps;
  if (!start.is_identity()) {
    const auto first = std::make_shared<RadialSum>(start);
    steps.push_back({first, first->own_inverse()});
  }
  double stride = 0.5;
  for (double done = 0; done < 1;) {
    if (stride < kShortestStride || steps.size() == kMostSteps) return {};
    execution.checkpoint(done);
    const double next = std::min(1.0, done + stride);
    std::vector<Match> step;
    for (const Match& journey : journeys) {
      const Point origin = start(journey.from);
      const Point way = journey.to - origin;
      step.push_back({origin + done * way, origin + next * way, 1, journey.number});
    }
    if (const MapPtr map = safe_step(step, options, execution)) {
      steps.push_back({map, inverse_of(map, landmarks_of(step), fit_affine(step))});
      stride = 1.5 * (next - done);
      done = next;
    } else {
      stride = (next - done) / 2;
    }
  }
  return steps;
}

std::optional<Fit> in_steps(Fit fit, std::span<const Match> matches, const Options& options,
                            double orientation, const Execution& execution) {
  // The points end where the folded fit put them, so its smoothing still counts.
  std::vector<Match> journeys(matches.begin(), matches.end());
  for (Match& journey : journeys) journey.to = fit.map->at(journey.from);
  journeys = merge_duplicates(journeys).matches;

  // Straight paths collide in a mirror image or a half turn, unless that is taken out first.
  std::vector<Affine> starts;
  if (orientation > 0) starts.emplace_back();
  if (options.affine_part) starts.push_back(fit_affine(journeys));
  for (const Affine& start : starts) {
    if (!(determinant(start.matrix) * orientation > 0)) continue;
    std::vector<Step> steps = travel(journeys, start, settled(options, fit), execution);
    if (steps.empty()) continue;
    fit.notices.push_back(counted("To prevent folds, the warp was built in {0} step.",
                                  "To prevent folds, the warp was built in {0} steps.",
                                  steps.size()));
    fit.map =
        compose(std::move(steps), side_of(journeys, &Match::from), side_of(journeys, &Match::to));
    return fit;
  }
  return std::nullopt;
}

Fit by_smoothing(const Fit& folded, std::span<const Match> matches, const Options& given,
                 double orientation, const Execution& execution) {
  Options options = settled(given, folded);
  if (is_mls(options.model)) options.model = Model::spline;  // They have no smoothing of their own.
  const bool slow = matches.size() > limits::kSteppedPairs;
  const double growth = slow ? 10 : 1.5;
  // In small steps, the first smoothing that shows no fold is on the brink of one.
  int unfolded = 0;
  constexpr double kMostSmoothing = 1e6;
  for (options.smoothing = std::max(1e-5, 2 * folded.smoothing); options.smoothing < kMostSmoothing;
       options.smoothing *= growth) {
    Fit fit = fit_model(matches, options, execution);
    unfolded =
        least_area_anywhere(*fit.map, matches, orientation, execution) > 0 ? unfolded + 1 : 0;
    if (unfolded < (slow ? 1 : 2)) continue;
    fit.notices.push_back(message("Folds could not be prevented while meeting every pair, so "
                                  "smoothing was raised to {0}.",
                                  options.smoothing) +
                          ' ' + describe_worst_miss(matches, *fit.map));
    return fit;
  }
  fail(
      message("Folds cannot be prevented, even by smoothing. Move or remove pairs that cross, or "
              "make them less than exact."));
}

}  // namespace

Fit prevent_folds(Fit fit, std::span<const Match> matches, const Options& options,
                  double orientation, const Execution& execution) {
  if (matches.empty() || least_area_anywhere(*fit.map, matches, orientation, execution) > 0)
    return fit;
  // Steps would undo what the other models are for: their geometry, or their few centres.
  const bool interpolates =
      is_mls(options.model) ||
      (options.model == Model::spline && centre_count(options, matches.size()) == matches.size());
  if (interpolates && matches.size() <= limits::kSteppedPairs) {
    if (auto stepped = in_steps(fit, matches, options, orientation, execution)) return *stepped;
  }
  return by_smoothing(fit, matches, options, orientation, execution);
}

}  // namespace rubbersheet
