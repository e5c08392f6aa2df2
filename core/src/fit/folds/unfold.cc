// prevent-folds. A fit that folds is replaced in one of three ways:
//
// - By a composition of small warps, which still meets every pair. A composition of maps that do
// not fold does not fold.
// - If that fails, by the same model with the least smoothing that removes the folds.
// - By a spline, for a model that neither of those can help.
#include "fit/folds/unfold.h"

#include "fit/constraints/checks.h"
#include "fit/constraints/flat_fit.h"
#include "fit/constraints/from_pairs.h"
#include "fit/constraints/samples.h"
#include "fit/folds/search.h"
#include "linear/cholesky.h"
#include "maps/inverse/inverse_map.h"
#include "maps/summation/kernel.h"
#include "maps/types/composed_map.h"
#include "maps/types/continued_map.h"
#include "maps/types/radial_sum.h"

namespace rubbersheet {
namespace {

// A fit that folds.
struct Folded {
  Fit fit;
  std::span<const Match> matches;
  /// With the fit's shape, and no tuning or smoothing.
  Options options;
  double orientation;
  /// A place in a fold.
  Point place;
};

// Each step's determinant must stay above this. It is far enough above 0 that a minimum which the
// search overlooks is still no fold.
constexpr double kSafeStepDeterminant = 0.2;

// Moves the points along straight paths in steps. Each step is halved until its own warp is well
// clear of folding.
class StepComposer {
 public:
  StepComposer(const Folded& folded, const Execution& execution)
      : options_(folded.options),
        // The steps give up with this much of the budget left, so that smoothing has time for a few
        // fits and their searches.
        reserve_(2 + 4 * folded.fit.seconds),
        execution_(execution) {
    options_.centres = 0;
  }

  // Each path runs from where `start` takes its `from` to its `to`. Empty if paths collide.
  std::vector<Step> steps_along(std::span<const Match> paths, const Move& start) {
    // Paths that need shorter or more steps than these are taken to collide.
    constexpr double kShortestStride = 1.0 / 1024;
    constexpr std::size_t kMostSteps = 48;
    // A success lengthens the stride by less than a failure shortens it, since failures are wasted.
    constexpr double kLengthening = 1.5;
    std::vector<Step> steps;
    if (start != Move{}) {
      const auto first = std::make_shared<RadialSum>(start);
      steps.push_back({first, first->known_inverse()});
    }
    double stride = 0.5;
    for (double done = 0; done < 1;) {
      if (stride < kShortestStride || steps.size() == kMostSteps ||
          execution_.seconds_left() < reserve_) {
        return {};
      }
      execution_.checkpoint(done);
      const double next = std::min(1.0, done + stride);
      std::vector<Match> step;
      for (const Match& path : paths) {
        const Point origin = start * path.from;
        const Point displacement = path.to - origin;
        step.push_back(
            {origin + done * displacement, origin + next * displacement, 1, path.number});
      }
      if (const MapPtr map = safe_step(step)) {
        const Move trend = options_.affine_part ? fit_affine(step) : Move{};
        steps.push_back({map, inverse_of(map, step, trend)});
        stride = kLengthening * (next - done);
        done = next;
      } else {
        stride = (next - done) / 2;
      }
    }
    return steps;
  }

 private:
  MapPtr safe_step(std::span<const Match> step) {
    const Result<Fit> fit = attempt([&] { return fit_model(step, options_, execution_); });
    if (!fit || fit->smoothing != 0) return nullptr;
    const std::optional<Point> tight =
        find_determinant_below(kSafeStepDeterminant, *fit, step, 1, suspects_, execution_);
    if (tight) suspects_ = {*tight};
    return tight ? nullptr : fit->map;
  }

  Options options_;
  double reserve_;
  const Execution& execution_;
  /// Where the last step failed. The next is likely to fail there too.
  std::vector<Point> suspects_;
};

// Empty if paths collide, or if the steps would leave smoothing too little of the budget.
std::optional<Fit> unfold_in_steps(const Folded& folded, const Execution& execution) {
  Fit fit = folded.fit;
  // The points end where the folded fit put them, so its smoothing still counts.
  std::vector<Match> paths(folded.matches.begin(), folded.matches.end());
  for (Match& path : paths) path.to = fit.map->at(path.from);
  paths = merge_duplicates(paths).matches;

  // Straight paths collide in a mirror image or a half turn, unless that is taken out first.
  std::vector<Move> starts;
  if (folded.orientation > 0) starts.emplace_back();
  if (folded.options.affine_part) starts.push_back(fit_affine(paths));
  for (const Move& start : starts) {
    if (!(determinant(start.linear) * folded.orientation > 0)) continue;
    std::vector<Step> steps = StepComposer(folded, execution).steps_along(paths, start);
    if (steps.empty()) continue;
    fit.notices.push_back(
        {notice_codes::kFoldsPrevented,
         counted("To prevent folds, the warp was built in {0} step.",
                 "To prevent folds, the warp was built in {0} steps.", steps.size())});
    fit.map = compose(std::move(steps), side_of(paths, &Match::from), side_of(paths, &Match::to));
    return fit;
  }
  return std::nullopt;
}

// The levels run from smoothing that changes nothing to smoothing that leaves the warp flat.
constexpr double kLowestLevel = 1e-5;
constexpr double kHighestLevel = 1e6;

// Finds the lowest level of smoothing that does not fold. Each level is `ratio` times the one
// below.
class SmoothingSearch {
 public:
  SmoothingSearch(const Folded& folded, const Options& options, double ratio,
                  const Execution& execution)
      : folded_(folded),
        options_(options),
        lowest_(std::max(kLowestLevel, 2 * folded.fit.smoothing)),
        ratio_(ratio),
        execution_(execution),
        suspects_{folded.place} {}

  int levels() const { return level_for(kHighestLevel); }
  /// The lowest level with at least this smoothing.
  int level_for(double smoothing) const {
    return std::max(0,
                    static_cast<int>(std::ceil(std::log(smoothing / lowest_) / std::log(ratio_))));
  }
  double smoothing_at(int level) const { return lowest_ * std::pow(ratio_, level); }

  /// Empty if it folds.
  std::optional<Fit> try_level(int level, std::span<const Match> matches) {
    options_.smoothing = smoothing_at(level);
    Fit fit = fit_model(matches, options_, execution_);
    const std::optional<Point> fold =
        find_determinant_below(0, fit, matches, folded_.orientation, suspects_, execution_);
    if (!fold) return fit;
    suspects_ = {*fold};
    return std::nullopt;
  }

  /// Tries every level from the lowest, until so many `in_a_row` do not fold.
  std::optional<Fit> scan_upwards(std::span<const Match> matches, int in_a_row) {
    for (int level = 0, clear = 0; level < levels() && execution_.seconds_left() > 0; ++level) {
      std::optional<Fit> fit = try_level(level, matches);
      clear = fit ? clear + 1 : 0;
      if (clear == in_a_row) return fit;
    }
    return std::nullopt;
  }

  /// Starts at `level`, goes up in doubling strides and then bisects, for as long as the budget
  /// lasts. One try takes `seconds`.
  std::optional<Fit> bisect_from(int level, double seconds, int in_a_row) {
    std::optional<Fit> best;
    int folds_at = -1;
    int clear_at = levels();
    const int tenfold = std::max(1, level_for(10 * lowest_));
    for (int stride = tenfold; clear_at - folds_at > 1 && execution_.seconds_left() > seconds;
         stride *= 2) {
      // The last try had better be too smooth than fail.
      if (!best && execution_.seconds_left() < 2 * seconds) level += stride;
      level = std::clamp(level, folds_at + 1, clear_at - 1);
      std::optional<Fit> fit = try_level(level, folded_.matches);
      (fit ? clear_at : folds_at) = level;
      if (fit) best = std::move(fit);
      level = best ? std::max((folds_at + clear_at) / 2, clear_at - stride) : level + stride;
    }
    if (best && in_a_row > 1 && execution_.seconds_left() > seconds) {
      if (std::optional<Fit> next = try_level(clear_at + 1, folded_.matches)) return next;
    }
    return best;
  }

 private:
  const Folded& folded_;
  Options options_;
  double lowest_;
  double ratio_;
  const Execution& execution_;
  std::vector<Point> suspects_;
};

// A first guess: the smoothing that a small part of the matches needs. The part is those around the
// worst folds, and a few from all over.
double smoothing_for_a_part(const Folded& folded, Options options, const Execution& execution) {
  constexpr std::size_t kFolds = 8;
  constexpr std::size_t kAroundEach = 24;
  const bool fades = traits_of(options.kernel).fades;
  const Box region = surroundings_of(folded.fit, folded.matches);
  std::vector<Point> places =
      distinct_folds(sample_jacobian(folded.fit, folded.matches, region, kWholePlane,
                                     folded.orientation, execution)
                         .probes,
                     length(region.size()) / 100, kFolds);
  places.push_back(folded.place);
  const std::vector<Match> part = sample_around(folded.matches, places, kAroundEach, 200, !fades);
  // A spline through all of them stands for any model.
  options.model = Model::spline;
  options.centres = 0;
  const Result<std::optional<Fit>> fit =
      attempt([&] { return SmoothingSearch(folded, options, 3, execution).scan_upwards(part, 1); });
  return fit && *fit ? (*fit)->smoothing : 1;
}

Fit unfold_by_smoothing(const Folded& folded, const Execution& execution) {
  Options options = folded.options;
  const bool smooths = spec_of(options.model).smooths;
  if (!smooths) {
    options.model = Model::spline;
    options = without_unused(options);
  }
  const auto count = static_cast<double>(folded.matches.size());
  double each = smooths ? folded.fit.seconds : cholesky_seconds(count);
  // With no time for three more fits, the spline gets fewer centres. Under enough smoothing to undo
  // a fold among so many pairs, that changes little.
  constexpr int kReducedCentres = 1000;
  const bool reduces = 3 * each > execution.seconds_left() && options.centres == 0 &&
                       row_of(options.model).reduced != nullptr &&
                       traits_of(options.kernel).profile != Profile::compact;
  if (reduces) {
    options.centres = kReducedCentres;
    options.shape = 0;
    each = row_of(options.model).reduced->cost(size_of(folded.matches, options), options);
  }
  each += step_seconds(8 * count);
  const bool coarse = folded.matches.size() > limits::kSteppedPairs;
  SmoothingSearch search(folded, options, coarse ? 10 : 1.5, execution);
  // If the levels are close together, the first that shows no fold is on the brink of one.
  const int in_a_row = coarse ? 1 : 2;
  std::optional<Fit> fit;
  if (each * search.levels() < execution.seconds_left() / 2) {
    fit = search.scan_upwards(folded.matches, in_a_row);
  } else {
    const int guess = search.level_for(smoothing_for_a_part(folded, options, execution));
    fit = search.bisect_from(guess, each, in_a_row);
  }
  if (!fit && execution.seconds_left() <= each) {
    fail(
        error_codes::kTooLarge,
        message("Preventing the folds among so many pairs would take too long. Add smoothing, turn "
                "on reject-outliers, or set centres to a smaller number."));
  }
  if (!fit) {
    fail(
        error_codes::kFolds,
        message("Folds cannot be prevented, even by smoothing. Move or remove pairs that cross, or "
                "make them less than exact."));
  }
  fit->notices.push_back({notice_codes::kFoldsPrevented,
                          message("Folds could not be prevented while meeting every pair, so "
                                  "smoothing was raised to {0}.",
                                  fit->smoothing) +
                              ' ' + describe_worst_residual(folded.matches, *fit->map)});
  fit->substitute = options;
  if (reduces) {
    fit->notices.push_back(
        {notice_codes::kFoldsPrevented,
         message("To do that in time, it bends around {0} centres.", options.centres)});
  }
  if (!smooths) {
    fit->notices.push_back({notice_codes::kFoldsPrevented,
                            message("The {0} model has no smoothing, so a spline took its place.",
                                    spec_of(folded.options.model).choice.name)});
  }
  return *fit;
}

Fit fit_substitute(std::span<const Match> matches, const Options& given,
                   const Execution& execution) {
  const ModelRow& row = row_of(given.model);
  const Options options = without_unused(row.fold_free_substitute(given, matches.size()));
  Fit fit = fit_unfolded(matches, options, execution);
  if (!fit.substitute) fit.substitute = options;
  fit.notices.insert(fit.notices.begin(),
                     {notice_codes::kFoldsPrevented,
                      message("The {0} model folds here, so a spline took its place.",
                              spec_of(given.model).choice.name)});
  return fit;
}

// A fit with a domain folds somewhere, and the picture may reach anywhere. So it is kept as far out
// as it does not fold, and is continued by an affine map from there. The result still folds if the
// fit folds among the points.
Fit continued_before_its_fold(const Fit& fit, std::span<const Match> matches, double orientation,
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
    if (find_determinant_below(0, wider, matches, orientation, {}, execution)) break;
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
  if (fit.domain) fit = continued_before_its_fold(fit, matches, orientation, execution);
  if (const auto place = find_determinant_below(0, fit, matches, orientation, {}, execution)) {
    if (row_of(options.model).fold_free_substitute != nullptr)
      return fit_substitute(matches, options, execution);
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
    // The formula knows nothing of what was done here, and a fit without some pair may not fold at
    // all.
    if (fit.estimate_errors) {
      fit.estimate_errors = [plain = fit.estimate_errors](const Execution& later) {
        std::vector<ErrorEstimate> estimates = plain(later);
        for (ErrorEstimate& estimate : estimates) estimate.reliable = false;
        return estimates;
      };
    }
  }
  fit.seconds = execution.spent() - before;
  return fit;
}

}  // namespace rubbersheet
