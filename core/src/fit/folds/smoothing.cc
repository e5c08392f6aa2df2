// Smoothing rises on a ladder of equal ratios, to the lowest rung that does not fold.
#include "fit/constraints/misses.h"
#include "fit/constraints/samples.h"
#include "fit/folds/search.h"
#include "fit/folds/unfold.h"
#include "linear/cholesky.h"
#include "maps/summation/kernel.h"

namespace rubbersheet {
namespace {

// From what changes nothing to what is flat.
constexpr double kLowestRung = 1e-5;
constexpr double kHighestRung = 1e6;

class SmoothingLadder {
 public:
  SmoothingLadder(const Folded& folded, const Options& options, double ratio,
                  const Execution& execution)
      : folded_(folded),
        options_(options),
        lowest_(std::max(kLowestRung, 2 * folded.fit.smoothing)),
        ratio_(ratio),
        execution_(execution),
        suspects_{folded.place} {}

  int rungs() const { return rung_for(kHighestRung); }
  /// The lowest rung with at least this smoothing.
  int rung_for(double smoothing) const {
    return std::max(0,
                    static_cast<int>(std::ceil(std::log(smoothing / lowest_) / std::log(ratio_))));
  }
  double smoothing_at(int rung) const { return lowest_ * std::pow(ratio_, rung); }

  /// Empty if it folds.
  std::optional<Fit> try_rung(int rung, std::span<const Match> matches) {
    options_.smoothing = smoothing_at(rung);
    Fit fit = fit_model(matches, options_, execution_);
    const std::optional<Point> fold =
        find_area_below(0, fit, matches, folded_.orientation, suspects_, execution_);
    if (!fold) return fit;
    suspects_ = {*fold};
    return std::nullopt;
  }

  /// Tries every rung from the bottom, until so many `in_a_row` do not fold.
  std::optional<Fit> climb(std::span<const Match> matches, int in_a_row) {
    for (int rung = 0, clear = 0; rung < rungs() && execution_.seconds_left() > 0; ++rung) {
      std::optional<Fit> fit = try_rung(rung, matches);
      clear = fit ? clear + 1 : 0;
      if (clear == in_a_row) return fit;
    }
    return std::nullopt;
  }

  /// Starts at `rung`, strides upwards and then bisects, for as long as the budget lasts. One try
  /// takes `seconds`.
  std::optional<Fit> search(int rung, double seconds, int in_a_row) {
    std::optional<Fit> best;
    int folds_at = -1;
    int clear_at = rungs();
    const int tenfold = std::max(1, rung_for(10 * lowest_));
    for (int stride = tenfold; clear_at - folds_at > 1 && execution_.seconds_left() > seconds;
         stride *= 2) {
      // The last try had better be too smooth than fail.
      if (!best && execution_.seconds_left() < 2 * seconds) rung += stride;
      rung = std::clamp(rung, folds_at + 1, clear_at - 1);
      std::optional<Fit> fit = try_rung(rung, folded_.matches);
      (fit ? clear_at : folds_at) = rung;
      if (fit) best = std::move(fit);
      rung = best ? std::max((folds_at + clear_at) / 2, clear_at - stride) : rung + stride;
    }
    if (best && in_a_row > 1 && execution_.seconds_left() > seconds) {
      if (std::optional<Fit> next = try_rung(clear_at + 1, folded_.matches)) return next;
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

// The smoothing that a small part of the matches needs: those around the worst folds, and a few
// from all over.
double smoothing_for_a_part(const Folded& folded, Options options, const Execution& execution) {
  constexpr std::size_t kFolds = 8;
  constexpr std::size_t kAroundEach = 24;
  const bool fades = traits_of(options.kernel).fades;
  const Box region = surroundings_of(folded.fit, folded.matches);
  std::vector<Point> places = distinct_folds(
      survey_stretch(folded.fit, folded.matches, region, kWholePlane, folded.orientation, execution)
          .probes,
      length(region.size()) / 100, kFolds);
  places.push_back(folded.place);
  const std::vector<Match> part = sample_around(folded.matches, places, kAroundEach, 200, !fades);
  // A spline through all of them stands for any model.
  options.model = Model::spline;
  options.centres = 0;
  const Result<std::optional<Fit>> fit =
      attempt([&] { return SmoothingLadder(folded, options, 3, execution).climb(part, 1); });
  return fit && *fit ? (*fit)->smoothing : 1;
}

}  // namespace

Fit unfold_by_smoothing(const Folded& folded, const Execution& execution) {
  Options options = folded.options;
  const bool smooths = (row_of(options.model).takes & kTakesSmoothing) != 0;
  if (!smooths) {
    options.model = Model::spline;
    options = without_unused(options);
  }
  const auto count = static_cast<double>(folded.matches.size());
  double each = smooths ? folded.fit.seconds : cholesky_seconds(count);
  // With no time for three more fits, fewer centres take over. Under enough smoothing to undo a
  // fold among so many pairs, the two differ little.
  constexpr int kStandInCentres = 1000;
  const bool reduces = 3 * each > execution.seconds_left() && options.centres == 0 &&
                       row_of(options.model).reduced != nullptr &&
                       traits_of(options.kernel).profile != Profile::compact;
  if (reduces) {
    options.centres = kStandInCentres;
    options.shape = 0;
    each = row_of(options.model).reduced->cost(size_of(folded.matches, options), options);
  }
  each += step_seconds(8 * count);
  const bool coarse = folded.matches.size() > limits::kSteppedPairs;
  SmoothingLadder ladder(folded, options, coarse ? 10 : 1.5, execution);
  // On a fine ladder, the first rung that shows no fold is on the brink of one.
  const int in_a_row = coarse ? 1 : 2;
  std::optional<Fit> fit;
  if (each * ladder.rungs() < execution.seconds_left() / 2) {
    fit = ladder.climb(folded.matches, in_a_row);
  } else {
    const int guess = ladder.rung_for(smoothing_for_a_part(folded, options, execution));
    fit = ladder.search(guess, each, in_a_row);
  }
  if (!fit && execution.seconds_left() <= each) {
    fail(
        error_code::kTooLarge,
        message("Preventing the folds among so many pairs would take too long. Add smoothing, turn "
                "on reject-outliers, or set centres to a smaller number."));
  }
  if (!fit) {
    fail(
        error_code::kFolds,
        message("Folds cannot be prevented, even by smoothing. Move or remove pairs that cross, or "
                "make them less than exact."));
  }
  fit->notices.push_back({notice_code::kFoldsPrevented,
                          message("Folds could not be prevented while meeting every pair, so "
                                  "smoothing was raised to {0}.",
                                  fit->smoothing) +
                              ' ' + describe_worst_miss(folded.matches, *fit->map)});
  fit->stand_in = options;
  if (reduces) {
    fit->notices.push_back(
        {notice_code::kFoldsPrevented,
         message("To do that in time, it bends around {0} centres.", options.centres)});
  }
  if (!smooths) {
    fit->notices.push_back({notice_code::kFoldsPrevented,
                            message("The {0} model has no smoothing, so a spline took its place.",
                                    row_of(folded.options.model).choice.name)});
  }
  return *fit;
}

}  // namespace rubbersheet
