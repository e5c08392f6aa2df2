#include "render/grid_inverse.h"

namespace rubbersheet {

GridInverse::GridInverse(Inverted inverted, double tolerance)
    : inverted_(std::move(inverted)),
      tolerance_(tolerance),
      census_(inverted_.may_fold ? std::make_unique<FoldCensus>(function()) : nullptr) {}

bool GridInverse::settle(const PlaceGrid& places, Patch& roots) const {
  constexpr int kMostSteps = 8;
  // A step is taken to leave this share of the error, until the slopes or two steps show that it
  // leaves less.
  constexpr double kFirstShare = 0.25;
  const GridSlopes rule(places);
  Slopes slopes = rule.of(roots);
  double last = kInfinity;
  for (int round = 0; round < kMostSteps; ++round) {
    std::array<Jet, kBatch> run;
    for (std::size_t i = 0; i < kBatch; ++i) run[i].value = {roots.x[i], roots.y[i]};
    function().evaluate_batch(run, false);
    Patch misses;
    for (std::size_t i = 0; i < kBatch; ++i) {
      misses.x[i] = places.xs[i % kNodes] - run[i].value.x;
      misses.y[i] = places.ys[i / kNodes] - run[i].value.y;
    }
    const GridStep step = step_by(slopes, misses, roots);
    if (!step.upright_or_reversed || step.steepest * inverted_.error > tolerance_ ||
        !(step.longest <= 0.6 * last))
      return false;
    // Slopes are trusted only over a small part of the distance between the places they come from.
    const bool near = step.longest_miss <= (places.xs[1] - places.xs[0]) / 8;
    const auto suffices = [&](double error, double share) {
      return near && error * share <= tolerance_ * (1 - share);
    };
    // Beside a bump, the roots that have moved can flatten their own slopes. Their steps are then
    // short although they still miss.
    const double error =
        round == 0 ? step.longest
                   : std::max(step.longest, step.longest_miss * step.steepest / std::sqrt(2.0));
    if (suffices(error, round == 0 ? kFirstShare : std::max(kFirstShare / 4, error / last)))
      return true;
    const Slopes next = rule.of(roots);
    if (suffices(step.longest, doubt_of(slopes, next) / step.shallowest)) return true;
    slopes = next;
    last = step.longest;
  }
  return false;
}

}  // namespace rubbersheet
