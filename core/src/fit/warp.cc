#include "fit/folds/unfold.h"
#include "fit/matches/flat_fit.h"
#include "fit/matches/from_pairs.h"
#include "fit/record.h"
#include "fit/robust/outliers.h"
#include "maps/inverse_map.h"
#include "options/unused.h"

namespace rubbersheet {
namespace {

std::optional<Point> image_of(const Map& map, Point p) {
  const Point value = is_finite(p) ? map.at(p) : kNowhere;
  return is_finite(value) ? std::optional(value) : std::nullopt;
}

double orientation_of(std::span<const Match> matches, const Options& options) {
  const bool can_mirror = options.affine_part && options.model != Model::similarity &&
                          options.model != Model::mls_rigid &&
                          options.model != Model::mls_similarity;
  if (!can_mirror || spread_of(matches, &Match::to).is_line()) return 1;
  return determinant(fit_affine(matches).matrix) < 0 ? -1 : 1;
}

Warp::State fit_state(std::span<const Pair> pairs, const Options& given,
                      const FitContext& context) {
  const Options options = without_unused(given);
  const Execution execution{context.threads, context.progress};
  FitRecord record;
  Warp::State state;
  record.pair_count = pairs.size();
  record.direction = options.direction;
  Screened screened{make_matches(pairs, options, context), {}, {}};
  if (options.reject_outliers) {
    check_match_count(screened.kept, options);
    screened = reject_outliers(screened.kept, options, execution);
  }
  record.matches = std::move(screened.kept);
  record.outliers = std::move(screened.rejected);

  state.orientation = orientation_of(record.matches, options);
  record.fit = fit_model(record.matches, options, execution);
  if (options.prevent_folds) {
    record.fit = prevent_folds(record.fit, record.matches, options, state.orientation, execution);
  }
  if (!screened.notice.empty()) record.fit.notices.push_back(screened.notice);

  state.backward = record.fit.map;
  state.forward =
      inverse_of(record.fit.map, landmarks_of(record.matches), fit_affine(record.matches));
  if (options.direction == Direction::forward) std::swap(state.backward, state.forward);
  std::ranges::copy(unused_option_notices(given), std::back_inserter(record.fit.notices));
  state.record = std::make_shared<FitRecord>(std::move(record));
  return state;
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
  const Local local = state_->backward->local(target);
  return is_finite(local.value) ? std::optional(local.jacobian) : std::nullopt;
}

const std::vector<std::string>& Warp::notices() const { return state_->record->fit.notices; }

std::vector<int> Warp::outliers() const {
  std::vector<int> numbers;
  for (const Match& match : state_->record->outliers) numbers.push_back(match.number);
  return numbers;
}

double Warp::smoothing() const { return state_->record->fit.smoothing; }

double Warp::shape() const { return state_->record->fit.shape; }

bool fit_reads_input(const Options& options) {
  return options.pin != Pin::none && find_option("pin")->applies(options);
}

Result<Warp> fit(std::span<const Pair> pairs, const Options& options, const FitContext& context) {
  return guarded([&] {
    unwrap(validate(options));
    return Warp(std::make_shared<Warp::State>(fit_state(pairs, options, context)));
  });
}

}  // namespace rubbersheet
