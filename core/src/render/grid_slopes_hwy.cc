#include "render/grid_slopes.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/grid_slopes_hwy.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rubbersheet::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, kLanes>;
using Vector = hn::Vec<Tag>;

struct Matrices {
  HWY_INLINE Matrices(const Slopes& slopes, std::size_t i)
      : xx(hn::LoadU(Tag(), &slopes.by_x.x[i])),
        xy(hn::LoadU(Tag(), &slopes.by_y.x[i])),
        yx(hn::LoadU(Tag(), &slopes.by_x.y[i])),
        yy(hn::LoadU(Tag(), &slopes.by_y.y[i])) {}

  Vector xx, xy, yx, yy;
};

HWY_INLINE Vector squares(Vector a, Vector b) { return hn::MulAdd(a, a, b * b); }
HWY_INLINE Vector squared_gap(const Matrices& a, const Matrices& b) {
  return squares(a.xx - b.xx, a.xy - b.xy) + squares(a.yx - b.yx, a.yy - b.yy);
}
HWY_INLINE double most_of(Vector v) { return hn::GetLane(hn::MaxOfLanes(Tag(), v)); }

GridStep step_on_grid(const Slopes& slopes, const Patch& misses, Patch& roots) {
  const Tag d;
  Vector longest = hn::Zero(d);
  // Max() may drop a NaN, which a sum keeps.
  Vector sum = longest;
  Vector longest_miss = longest;
  Vector steepest = longest;
  Vector steepest_back = longest;
  std::size_t upright = 0;
  for (std::size_t i = 0; i < kBatch; i += hn::Lanes(d)) {
    const Matrices m(slopes, i);
    const Vector miss_x = hn::LoadU(d, &misses.x[i]);
    const Vector miss_y = hn::LoadU(d, &misses.y[i]);
    const Vector x = hn::MulAdd(m.xx, miss_x, m.xy * miss_y);
    const Vector y = hn::MulAdd(m.yx, miss_x, m.yy * miss_y);
    hn::StoreU(hn::LoadU(d, &roots.x[i]) + x, d, &roots.x[i]);
    hn::StoreU(hn::LoadU(d, &roots.y[i]) + y, d, &roots.y[i]);
    const Vector gain = squares(m.xx, m.xy) + squares(m.yx, m.yy);
    const Vector area = m.xx * m.yy - m.xy * m.yx;
    sum = sum + squares(x, y);
    longest = hn::Max(longest, squares(x, y));
    longest_miss = hn::Max(longest_miss, squares(miss_x, miss_y));
    steepest = hn::Max(steepest, gain);
    steepest_back = hn::Max(steepest_back, gain / (area * area));
    upright += hn::CountTrue(d, area > hn::Zero(d));
  }
  return {
      std::isfinite(hn::GetLane(hn::SumOfLanes(d, sum))) ? std::sqrt(most_of(longest)) : kUnknown,
      std::sqrt(most_of(longest_miss)), std::sqrt(most_of(steepest)),
      1 / std::sqrt(most_of(steepest_back)), upright % kBatch == 0};
}

double doubt_on_grid(const Slopes& used, const Slopes& better) {
  const Tag d;
  Vector changed = hn::Zero(d);
  Vector uneven = changed;
  for (std::size_t i = 0; i < kBatch; i += hn::Lanes(d)) {
    const Matrices here(better, i);
    changed = hn::Max(changed, squared_gap(here, {used, i}));
    if (i >= kNodes) uneven = hn::Max(uneven, squared_gap(here, {better, i - kNodes}));
    const std::size_t first = std::min(i, kBatch - 1 - hn::Lanes(d));
    static constexpr auto kHasNext = [] {
      Patch::Values has{};
      for (std::size_t k = 0; k < kBatch; ++k) has[k] = (k + 1) % kNodes != 0 ? 1 : 0;
      return has;
    }();
    uneven = hn::Max(
        uneven, hn::LoadU(d, &kHasNext[first]) * squared_gap({better, first}, {better, first + 1}));
  }
  return std::sqrt(most_of(changed)) + std::sqrt(most_of(uneven));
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

}  // namespace

HWY_EXPORT(step_on_grid);
HWY_EXPORT(doubt_on_grid);

GridSlopes::GridSlopes(const PlaceGrid& places) {
  for_each_weight(places.xs, [this](std::size_t i, std::size_t j, double weight) {
    across_[j * kNodes + i] = weight;
  });
  for_each_weight(places.ys, [this](std::size_t i, std::size_t j, double weight) {
    down_[i * kNodes + j] = weight;
  });
}

Slopes GridSlopes::of(const Patch& values) const {
  Slopes slopes;
  for (const auto channel : {&Patch::x, &Patch::y}) {
    multiply_by_nodes((values.*channel).data(), kNodes, across_.data(), kNodes,
                      (slopes.by_x.*channel).data(), kNodes);
    multiply_by_nodes(down_.data(), kNodes, (values.*channel).data(), kNodes,
                      (slopes.by_y.*channel).data(), kNodes);
  }
  return slopes;
}

GridStep step_by(const Slopes& slopes, const Patch& misses, Patch& roots) {
  return HWY_DYNAMIC_DISPATCH(step_on_grid)(slopes, misses, roots);
}

double doubt_of(const Slopes& used, const Slopes& better) {
  return HWY_DYNAMIC_DISPATCH(doubt_on_grid)(used, better);
}

}  // namespace rubbersheet
#endif
