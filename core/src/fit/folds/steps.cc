// A composition of maps that do not fold does not fold. So the points travel along straight paths
// in steps, each of which is halved until its own warp is safely unfolded.
#include "fit/constraints/duplicates.h"
#include "fit/constraints/flat_fit.h"
#include "fit/folds/search.h"
#include "fit/folds/unfold.h"
#include "maps/inverse/inverse_map.h"
#include "maps/types/composed_map.h"
#include "maps/types/radial_sum.h"

namespace rubbersheet {
namespace {

// Far enough above 0 that what the search misses cannot be a fold.
constexpr double kSafeStepArea = 0.2;

class Traveller {
 public:
  Traveller(const Folded& folded, const Execution& execution)
      : options_(folded.options),
        // Smoothing then still has time for a few fits and their searches.
        reserve_(2 + 4 * folded.fit.seconds),
        execution_(execution) {
    options_.centres = 0;
  }

  // The steps from `start` applied to each `from`, to each `to`. Empty if paths collide.
  std::vector<Step> travel(std::span<const Match> journeys, const Move& start) {
    // Paths that need shorter or more steps than these as good as cross.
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
      for (const Match& journey : journeys) {
        const Point origin = start * journey.from;
        const Point way = journey.to - origin;
        step.push_back({origin + done * way, origin + next * way, 1, journey.number});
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
        find_area_below(kSafeStepArea, *fit, step, 1, suspects_, execution_);
    if (tight) suspects_ = {*tight};
    return tight ? nullptr : fit->map;
  }

  Options options_;
  double reserve_;
  const Execution& execution_;
  /// Where the last step failed. The next is likely to fail there too.
  std::vector<Point> suspects_;
};

}  // namespace

std::optional<Fit> unfold_in_steps(const Folded& folded, const Execution& execution) {
  Fit fit = folded.fit;
  // The points end where the folded fit put them, so its smoothing still counts.
  std::vector<Match> journeys(folded.matches.begin(), folded.matches.end());
  for (Match& journey : journeys) journey.to = fit.map->at(journey.from);
  journeys = merge_duplicates(journeys).matches;

  // Straight paths collide in a mirror image or a half turn, unless that is taken out first.
  std::vector<Move> starts;
  if (folded.orientation > 0) starts.emplace_back();
  if (folded.options.affine_part) starts.push_back(fit_affine(journeys));
  for (const Move& start : starts) {
    if (!(determinant(start.linear) * folded.orientation > 0)) continue;
    std::vector<Step> steps = Traveller(folded, execution).travel(journeys, start);
    if (steps.empty()) continue;
    fit.notices.push_back(
        {notice_code::kFoldsPrevented,
         counted("To prevent folds, the warp was built in {0} step.",
                 "To prevent folds, the warp was built in {0} steps.", steps.size())});
    fit.map =
        compose(std::move(steps), side_of(journeys, &Match::from), side_of(journeys, &Match::to));
    return fit;
  }
  return std::nullopt;
}

}  // namespace rubbersheet
