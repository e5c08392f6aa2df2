// fit() and the Warp that it gives. A fit runs the steps of fit/ in order: matches from the pairs,
// outliers, border pins, choosing or tuning the model, and the fit itself, kept to a region or free
// of folds if that was asked for. The inverse is then made from the fitted map.
#include <cstdlib>
#include <tuple>

#include "fit/constraints/checks.h"
#include "fit/constraints/flat_fit.h"
#include "fit/constraints/from_pairs.h"
#include "fit/constraints/samples.h"
#include "fit/constraints/scale.h"
#include "fit/folds/search.h"
#include "fit/folds/unfold.h"
#include "fit/outliers/outliers.h"
#include "fit/record.h"
#include "fit/selection/selection.h"
#include "geometry/affine.h"
#include "maps/inverse/inverse_map.h"
#include "options/checks.h"
#include "region/fitting.h"

namespace rubbersheet {
namespace {

// A warning if a polynomial strays much further from its affine trend within the picture than it
// does among the points. Where the picture's size is unknown, the fit's domain stands for it.
std::optional<std::string> describe_swing(const FitRecord& record,
                                          const std::optional<Rect>& input) {
  // A lens's true bend is up to four times as large in the picture's corners as among the points.
  constexpr double kTimesTheBend = 5;
  constexpr double kLeastPixels = 2;
  if (!record.fit.domain) return std::nullopt;
  const bool forward = record.options.direction == Direction::forward;
  const bool known = input && !input->empty();
  const auto deviation = [&](Point p) { return distance(record.fit.map->at(p), record.trend * p); };
  double bend = 0;
  for (const Match& match : record.matches) bend = std::max(bend, deviation(match.from));
  double most = 0;
  Point worst;
  for (const Point place : grid_over(known ? Box::of(*input) : *record.fit.domain, kGridCells)) {
    const Point p = known && !forward ? inverted(record.trend) * place : place;
    if (deviation(p) > most) std::tie(most, worst) = std::pair(deviation(p), p);
  }
  if (most <= std::max(kTimesTheBend * bend, kLeastPixels * pixel_size(record.matches, &Match::to)))
    return std::nullopt;
  if (forward) worst = record.trend * worst;
  return message(
      "Beyond the points the polynomial swings, by {0} pixels near ({1}, {2}). Add pairs there, or "
      "choose a lower degree or the spline model.",
      rounded_text(most, 2), worst.x, worst.y);
}

// glibc returns freed memory to the system at once, until it has seen a large block freed. Tuning
// makes and frees its matrices hundreds of times, and would fault their pages in each time. This
// shows glibc such a block, as any picture would, without touching the memory. In a fresh process
// it halves the time of tune=both on 300 pairs, and takes a third off tune=smoothing.
void keep_freed_memory() {
  constexpr std::size_t kLargeBlock = 8 << 20;
  void* volatile block = std::malloc(kLargeBlock);
  std::free(block);
}

std::optional<Point> image_of(const Map& map, Point p) {
  const Point value = is_finite(p) ? map.at(p) : kNowhere;
  return is_finite(value) ? std::optional(value) : std::nullopt;
}

OutlierSplit without_outliers(std::span<const Pair> pairs, const Options& options,
                              const Execution& execution) {
  std::vector<Match> matches = matches_from(pairs, options);
  if (!options.reject_outliers) return {std::move(matches), {}};
  // A job that is bound to be refused is refused before the search for outliers.
  const std::vector<Match> distinct = merge_duplicates(matches).matches;
  check_match_count(distinct, options);
  if (options.affine_part && options.pin == Pin::none) refuse_collapse(distinct);
  return reject_outliers(matches, options, execution);
}

// Sets the record's matches, border pins included, and returns any notice about outliers.
std::vector<Notice> gather_matches(std::span<const Pair> pairs, const Options& options,
                                   const FitContext& context, const Execution& execution,
                                   FitRecord& record) {
  OutlierSplit split = without_outliers(pairs, options, execution);
  record.pair_count = pairs.size();
  record.outliers = std::move(split.rejected);
  record.matches = std::move(split.kept);
  if (options.pin != Pin::none) {
    for (const Pair& pin : pins_around(record.matches, options, *context.input))
      record.matches.push_back({pin.source, pin.target, kExact});
  }
  record.merged = merge_duplicates(record.matches);
  return split.notices;
}

std::shared_ptr<const Outline> outline_of(const Options& options) {
  const std::vector<Ring> rings = unwrap(read_region(options.region));
  return rings.empty() ? nullptr : std::make_shared<Outline>(rings);
}

// `options` holds nothing that does not apply, and no region.
FitRecord fit_pairs(std::span<const Pair> pairs, const Options& options,
                    const std::shared_ptr<const Outline>& region, const FitContext& context) {
  Budget budget;
  const Execution execution{context.threads, context.progress, &budget};
  if (options.pin != Pin::none && !context.input)
    fail(error_codes::kBadOption, message("Pinning the border needs the input’s size."));
  FitRecord record;
  std::vector<Notice> rejections = gather_matches(pairs, options, context, execution, record);
  const std::vector<Match>& matches = record.merged.matches;

  std::optional<Options> tuned;
  if (options.model != Model::automatic) {
    tuned = tune_model(matches, options, execution);
  } else {
    Selection selection = select_model(matches, options, execution);
    tuned = selection.options;
    record.candidates = std::move(selection.candidates);
    // The chosen model has the last word on outliers, so that naming it gives the same warp.
    if (options.reject_outliers &&
        row_of(tuned->model).consensus != row_of(options.model).consensus)
      rejections = gather_matches(pairs, *tuned, context, execution, record);
  }
  record.options = tuned.value_or(options);
  record.options.feather = options.feather;
  if (region) {
    fit_in_region(record, region, execution);
  } else {
    record.fit = fit_unfolded(matches, record.options, execution);
  }
  if (options.affine_part)
    record.trend = record.fit.trend ? *record.fit.trend : fit_affine(matches);

  add_notices(record, record.fit.notices);
  if (!tuned) {
    add_notice(
        record, notice_codes::kTooFewPairs,
        message("Tuning needs more pairs than the model does, not exact and not on one line. The "
                "values given were used."));
  }
  add_notices(record, describe_unmet_exact(matches, *record.fit.map));
  if (const auto swing = region ? std::nullopt : describe_swing(record, context.input))
    add_notice(record, notice_codes::kExtrapolated, *swing);
  add_notices(record, rejections);
  return record;
}

// The options with which the same pairs would give the same warp, with nothing left to choose.
Options options_in_effect(const FitRecord& record) {
  Options options = record.fit.substitute.value_or(record.options);
  options.smoothing = record.fit.smoothing;
  options.shape = record.fit.shape;
  options.spacing = record.fit.spacing;
  options.tune = Tune::none;
  options.region = record.region;
  options.feather = record.options.feather;
  return options;
}

Warp warp_of(FitRecord record, const std::shared_ptr<const Outline>& region) {
  const std::vector<Match>& matches = record.merged.matches;
  Warp::State state;
  if (region) {
    state.in_region = [region](Point p) { return region->contains(p); };
  } else {
    state.orientation = orientation_of(matches, record.fit.substitute.value_or(record.options));
  }
  state.backward = record.fit.map;
  state.forward =
      inverse_of(record.fit.map, region ? landmarks_in_region(record) : matches, record.trend);
  if (record.options.direction == Direction::forward) std::swap(state.backward, state.forward);
  state.record = std::make_shared<FitRecord>(std::move(record));
  return Warp(std::make_shared<Warp::State>(std::move(state)));
}

}  // namespace

std::optional<Point> Warp::to_source(Point target) const {
  return image_of(*state_->backward, target);
}

std::optional<Point> Warp::to_target(Point source) const {
  return image_of(*state_->forward, source);
}

std::optional<Matrix2> Warp::jacobian(Point target) const {
  if (!is_finite(target)) return std::nullopt;
  const Jet local = state_->backward->jet_at(target);
  return is_finite(local.value) ? std::optional(local.jacobian) : std::nullopt;
}

const std::vector<std::string>& Warp::notices() const { return state_->record->notices; }

const std::vector<Code>& Warp::notice_codes() const { return state_->record->notice_codes; }

std::vector<int> Warp::outliers() const {
  std::vector<int> numbers;
  for (const Match& match : state_->record->outliers) numbers.push_back(match.number);
  return numbers;
}

double Warp::smoothing() const { return state_->record->fit.smoothing; }

double Warp::shape() const { return state_->record->fit.shape; }

Options Warp::options() const { return options_in_effect(*state_->record); }

Options with_choices_of(const Warp& warp, Options options) {
  const Options chosen = warp.options();
  for (const OptionSpec& spec : option_table()) {
    if (spec.stage == Stage::fit) spec.set(options, spec.get(chosen));
  }
  return options;
}

Result<std::vector<Pair>> pins_of_fit(std::span<const Pair> pairs, const Options& options,
                                      const Rect& input) {
  return guarded([&] {
    if (!fit_reads_input(options)) return std::vector<Pair>{};
    Budget budget;
    return pins_around(without_outliers(pairs, without_unused(options), {.budget = &budget}).kept,
                       options, input);
  });
}

bool fit_reads_input(const Options& options) {
  return options.pin != Pin::none && find_option("pin")->applies(options);
}

Result<Warp> fit(std::span<const Pair> pairs, const Options& options, const FitContext& context) {
  return guarded([&] {
    unwrap(validate(options));
    keep_freed_memory();
    const std::shared_ptr<const Outline> region = outline_of(options);
    // Options are copied for each trial, and a region's text can be long.
    Options used = without_unused(options);
    used.region.clear();
    FitRecord record = fit_pairs(pairs, used, region, context);
    record.region = options.region;
    add_notices(record, unused_option_notices(options));
    return warp_of(std::move(record), region);
  });
}

}  // namespace rubbersheet
