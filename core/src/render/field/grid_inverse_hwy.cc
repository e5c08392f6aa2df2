#include "render/field/grid_inverse.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/field/grid_inverse_hwy.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rubbersheet::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, kLanes>;
using Vector = hn::Vec<Tag>;

struct Matrices {
  HWY_INLINE Matrices(const GridJacobians& slopes, std::size_t i)
      : xx(hn::LoadU(Tag(), &slopes.by_x.x[i])),
        xy(hn::LoadU(Tag(), &slopes.by_y.x[i])),
        yx(hn::LoadU(Tag(), &slopes.by_x.y[i])),
        yy(hn::LoadU(Tag(), &slopes.by_y.y[i])) {}

  Vector xx, xy, yx, yy;
};

HWY_INLINE Vector squares(Vector a, Vector b) { return hn::MulAdd(a, a, b * b); }
HWY_INLINE Vector squared_difference(const Matrices& a, const Matrices& b) {
  return squares(a.xx - b.xx, a.xy - b.xy) + squares(a.yx - b.yx, a.yy - b.yy);
}
HWY_INLINE double largest_lane(Vector v) { return hn::GetLane(hn::MaxOfLanes(Tag(), v)); }

// Moves each of `roots` by its Jacobian times its residual.
GridStep newton_step(const GridJacobians& slopes, const Patch& residuals, Patch& roots) {
  const Tag d;
  Vector longest = hn::Zero(d);
  // Max() may drop a NaN, which a sum keeps.
  Vector sum = longest;
  Vector largest_residual = longest;
  Vector steepest = longest;
  Vector steepest_back = longest;
  std::size_t upright = 0;
  for (std::size_t i = 0; i < kBatch; i += hn::Lanes(d)) {
    const Matrices m(slopes, i);
    const Vector residual_x = hn::LoadU(d, &residuals.x[i]);
    const Vector residual_y = hn::LoadU(d, &residuals.y[i]);
    const Vector x = hn::MulAdd(m.xx, residual_x, m.xy * residual_y);
    const Vector y = hn::MulAdd(m.yx, residual_x, m.yy * residual_y);
    hn::StoreU(hn::LoadU(d, &roots.x[i]) + x, d, &roots.x[i]);
    hn::StoreU(hn::LoadU(d, &roots.y[i]) + y, d, &roots.y[i]);
    const Vector gain = squares(m.xx, m.xy) + squares(m.yx, m.yy);
    const Vector area = m.xx * m.yy - m.xy * m.yx;
    sum = sum + squares(x, y);
    longest = hn::Max(longest, squares(x, y));
    largest_residual = hn::Max(largest_residual, squares(residual_x, residual_y));
    steepest = hn::Max(steepest, gain);
    steepest_back = hn::Max(steepest_back, gain / (area * area));
    upright += hn::CountTrue(d, area > hn::Zero(d));
  }
  return {std::isfinite(hn::GetLane(hn::SumOfLanes(d, sum))) ? std::sqrt(largest_lane(longest))
                                                             : kUnknown,
          std::sqrt(largest_lane(largest_residual)), std::sqrt(largest_lane(steepest)),
          1 / std::sqrt(largest_lane(steepest_back)), upright % kBatch == 0};
}

// Estimates the error of the Jacobians in `used`: the most that they differ from the `better` ones,
// plus the most that those differ between neighbours.
double jacobian_error(const GridJacobians& used, const GridJacobians& better) {
  const Tag d;
  Vector changed = hn::Zero(d);
  Vector uneven = changed;
  for (std::size_t i = 0; i < kBatch; i += hn::Lanes(d)) {
    const Matrices here(better, i);
    changed = hn::Max(changed, squared_difference(here, {used, i}));
    if (i >= kNodes) uneven = hn::Max(uneven, squared_difference(here, {better, i - kNodes}));
    const std::size_t first = std::min(i, kBatch - 1 - hn::Lanes(d));
    static constexpr auto kHasNext = [] {
      Patch::Values has{};
      for (std::size_t k = 0; k < kBatch; ++k) has[k] = (k + 1) % kNodes != 0 ? 1 : 0;
      return has;
    }();
    uneven = hn::Max(uneven, hn::LoadU(d, &kHasNext[first]) *
                                 squared_difference({better, first}, {better, first + 1}));
  }
  return std::sqrt(largest_lane(changed)) + std::sqrt(largest_lane(uneven));
}

}  // namespace rubbersheet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rubbersheet {
namespace {

// Calls `set(i, j, weight)` with what the value at place j adds to the slope at place i.
template <class Set>
void for_each_weight(const std::array<double, kNodes>& places, const Set& set) {
  for (std::size_t i = 0; i < kNodes; ++i) {
    const std::size_t middle = std::clamp<std::size_t>(i, 1, kNodes - 2);
    const double a = places[middle - 1] - places[i];
    const double b = places[middle] - places[i];
    const double c = places[middle + 1] - places[i];
    const double before = -(b + c) / ((a - b) * (a - c));
    const double after = -(a + b) / ((c - a) * (c - b));
    set(i, middle - 1, before);
    set(i, middle, -before - after);
    set(i, middle + 1, after);
  }
}

// Three-point finite differences on an uneven grid, as one matrix for each axis.
class FiniteDifferences {
 public:
  explicit FiniteDifferences(const PointGrid& places) {
    for_each_weight(places.xs, [this](std::size_t i, std::size_t j, double weight) {
      across_[j * kNodes + i] = weight;
    });
    for_each_weight(places.ys, [this](std::size_t i, std::size_t j, double weight) {
      down_[i * kNodes + j] = weight;
    });
  }

  GridJacobians of(const Patch& values) const {
    GridJacobians slopes;
    for (const auto channel : {&Patch::x, &Patch::y}) {
      multiply_by_nodes((values.*channel).data(), kNodes, across_.data(), kNodes,
                        (slopes.by_x.*channel).data(), kNodes);
      multiply_by_nodes(down_.data(), kNodes, (values.*channel).data(), kNodes,
                        (slopes.by_y.*channel).data(), kNodes);
    }
    return slopes;
  }

 private:
  Patch::Values across_{};
  Patch::Values down_{};
};

// Samples the sign of the Jacobian determinant on a grid, and beside each singular point. That is
// enough to tell whether a point can have two roots that are the right way up. Between them lies a
// reversed layer at least as wide, which is either large enough for the grid, or lies between
// neighbouring singular points. With too few or too many of those, the answer is a safe yes.
bool is_seen_to_fold(const Map& function) {
  constexpr int kAcross = 32;
  constexpr std::size_t kMostSingular = 20'000;
  std::vector<Point> samples = function.singular_points();
  if (samples.size() < 2 || samples.size() > kMostSingular) return true;
  const Box bounds = Box::around(samples);
  const Box box = bounds.grown(length(bounds.size()) / 4);
  for (Point& p : samples) p.x += length(bounds.size()) / 1e5;
  for (int row = 0; row <= kAcross; ++row) {
    for (int column = 0; column <= kAcross; ++column)
      samples.push_back(box.at(1.0 * column / kAcross, 1.0 * row / kAcross));
  }
  const auto upright = std::ranges::count_if(samples, [&](Point p) {
    const Jet jet = function.jet_at(p);
    return is_finite(jet.value) && determinant(jet.jacobian) > 0;
  });
  return upright != 0 && upright != std::ssize(samples);
}

}  // namespace

HWY_EXPORT(newton_step);
HWY_EXPORT(jacobian_error);

bool GridInverse::may_fold() const {
  if (!search_.may_fold) return false;
  std::call_once(probed_, [this] { seen_to_fold_ = is_seen_to_fold(function()); });
  return seen_to_fold_;
}

bool GridInverse::solve(const PointGrid& places, Patch& roots) const {
  constexpr int kMostSteps = 8;
  // A step is assumed to leave this fraction of the error, until the Jacobians or two successive
  // steps show that it leaves less.
  constexpr double kFirstContraction = 0.25;
  const FiniteDifferences differences(places);
  GridJacobians slopes = differences.of(roots);
  double last = kInfinity;
  for (int round = 0; round < kMostSteps; ++round) {
    std::array<Jet, kBatch> run;
    for (std::size_t i = 0; i < kBatch; ++i) run[i].value = {roots.x[i], roots.y[i]};
    function().evaluate_batch(run, false);
    Patch residuals;
    for (std::size_t i = 0; i < kBatch; ++i) {
      residuals.x[i] = places.xs[i % kNodes] - run[i].value.x;
      residuals.y[i] = places.ys[i / kNodes] - run[i].value.y;
    }
    const GridStep step = HWY_DYNAMIC_DISPATCH(newton_step)(slopes, residuals, roots);
    if (!step.same_orientation || step.steepest * search_.error > tolerance_ ||
        !(step.longest <= 0.6 * last))
      return false;
    // Finite differences are trusted only over a small part of the grid's spacing.
    const bool near = step.largest_residual <= (places.xs[1] - places.xs[0]) / 8;
    const auto suffices = [&](double error, double contraction) {
      return near && error * contraction <= tolerance_ * (1 - contraction);
    };
    // Beside a bump, the roots that have moved can flatten their own finite differences. Their
    // steps are then short although their residuals are still large.
    const double error =
        round == 0 ? step.longest
                   : std::max(step.longest, step.largest_residual * step.steepest / std::sqrt(2.0));
    if (suffices(error,
                 round == 0 ? kFirstContraction : std::max(kFirstContraction / 4, error / last)))
      return true;
    const GridJacobians next = differences.of(roots);
    if (suffices(step.longest,
                 HWY_DYNAMIC_DISPATCH(jacobian_error)(slopes, next) / step.shallowest))
      return true;
    slopes = next;
    last = step.longest;
  }
  return false;
}

}  // namespace rubbersheet
#endif
