#include "base/heap.h"
#include "fit/constraints/degenerate.h"
#include "fit/constraints/flat_fit.h"
#include "fit/constraints/from_pairs.h"
#include "fit/constraints/misses.h"
#include "fit/folds/unfold.h"
#include "fit/outliers/outliers.h"
#include "fit/record.h"
#include "fit/selection/selection.h"
#include "fit/swing.h"
#include "maps/inverse/inverse_map.h"
#include "options/unused.h"
#include "region/fitting.h"

namespace rubbersheet {
namespace {

std::optional<Point> image_of(const Map& map, Point p) {
  const Point value = is_finite(p) ? map.at(p) : kNowhere;
  return is_finite(value) ? std::optional(value) : std::nullopt;
}

Screened screen(std::span<const Pair> pairs, const Options& options, const Execution& execution) {
  std::vector<Match> matches = matches_from(pairs, options);
  if (!options.reject_outliers) return {std::move(matches), {}};
  // What is bound to be refused is refused before the search.
  const std::vector<Match> distinct = merge_duplicates(matches).matches;
  check_match_count(distinct, options);
  if (options.affine_part && options.pin == Pin::none) refuse_collapse(distinct);
  return reject_outliers(matches, options, execution);
}

// Sets the record's matches, and returns the notice on outliers.
std::vector<Notice> gather_matches(std::span<const Pair> pairs, const Options& options,
                                   const FitContext& context, const Execution& execution,
                                   FitRecord& record) {
  Screened screened = screen(pairs, options, execution);
  record.pair_count = pairs.size();
  record.outliers = std::move(screened.rejected);
  record.matches = std::move(screened.kept);
  if (options.pin != Pin::none) {
    for (const Pair& pin : pins_around(record.matches, options, *context.input))
      record.matches.push_back({pin.source, pin.target, kExact});
  }
  record.merged = merge_duplicates(record.matches);
  return screened.notices;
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
    fail(error_code::kBadOption, message("Pinning the border needs the input’s size."));
  FitRecord record;
  std::vector<Notice> rejections = gather_matches(pairs, options, context, execution, record);
  const std::vector<Match>& matches = record.merged.matches;

  std::optional<Options> tuned;
  if (row_of(options.model).fit != nullptr) {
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
        record, notice_code::kTooFewPairs,
        message("Tuning needs more pairs than the model does, not exact and not on one line. The "
                "values given were used."));
  }
  add_notices(record, describe_unmet_exact(matches, *record.fit.map));
  if (const auto swing = region ? std::nullopt : describe_swing(record, context.input))
    add_notice(record, notice_code::kExtrapolated, *swing);
  add_notices(record, rejections);
  return record;
}

Warp warp_of(FitRecord record, const std::shared_ptr<const Outline>& region) {
  const std::vector<Match>& matches = record.merged.matches;
  Warp::State state;
  state.region = region;
  if (!region)
    state.orientation = orientation_of(matches, record.fit.stand_in.value_or(record.options));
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

Options Warp::options() const {
  const FitRecord& record = *state_->record;
  Options options = record.fit.stand_in.value_or(record.options);
  options.smoothing = record.fit.smoothing;
  options.shape = record.fit.shape;
  options.spacing = record.fit.spacing;
  options.tune = Tune::none;
  options.region = record.region;
  options.feather = record.options.feather;
  return options;
}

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
    return pins_around(screen(pairs, without_unused(options), {.budget = &budget}).kept, options,
                       input);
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
