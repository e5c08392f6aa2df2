#include "render/grid_inverse.h"

namespace rubbersheet {

GridInverse::GridInverse(Inverted inverted, double tolerance)
    : inverted_(std::move(inverted)),
      tolerance_(tolerance),
      may_fold_(inverted_.may_fold && finds_fold()) {}

// A second root that is the right way up lies beyond a reversed layer at least as wide, which is
// large enough for the grid, or else lies between neighbouring points.
bool GridInverse::finds_fold() const {
  constexpr int kAcross = 32;
  constexpr std::size_t kMostRough = 20'000;
  const std::vector<Point> rough = function().rough_points();
  if (rough.size() < 2 || rough.size() > kMostRough) return true;
  const Box bounds = Box::around(rough);
  const Box box = bounds.grown(length(bounds.size()) / 4);
  std::vector<Point> places = rough;
  for (Point& p : places) p.x += length(bounds.size()) / 1e5;
  for (int row = 0; row <= kAcross; ++row) {
    for (int column = 0; column <= kAcross; ++column)
      places.push_back(box.at(1.0 * column / kAcross, 1.0 * row / kAcross));
  }
  const auto upright = static_cast<std::size_t>(std::ranges::count_if(places, [this](Point p) {
    const Local local = function().local(p);
    return is_finite(local.value) && determinant(local.jacobian) > 0;
  }));
  return upright != 0 && upright != places.size();
}

bool GridInverse::settle(const PlaceGrid& places, Patch& roots) const {
  constexpr int kMostSteps = 8;
  // A step is taken to leave this share of the error, until the slopes or two steps show that it
  // leaves less.
  constexpr double kFirstShare = 0.25;
  const GridSlopes rule(places);
  Slopes slopes = rule.of(roots);
  double last = kInfinity;
  for (int round = 0; round < kMostSteps; ++round) {
    std::array<Local, kBatch> run;
    for (std::size_t i = 0; i < kBatch; ++i) run[i].value = {roots.x[i], roots.y[i]};
    function().carry(run, false);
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
