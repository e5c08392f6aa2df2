// Makes a tile's plan, in vector code. footprint_of(), at the end, is the plain form of its
// footprints.
#include <climits>

#include "render/resample/plan.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/resample/plan_hwy.cc"
#include <hwy/foreach_target.h>

#include <hwy/cache_control.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rubbersheet::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, kLanes>;
using Vector = hn::Vec<Tag>;
using Mask = hn::Mask<Tag>;
constexpr std::ptrdiff_t kStride = TileCoordinates::kStride;

// Positions this close to a pixel's centre are on it: the difference is rounding in the fit.
constexpr double kSnap = 1e-6;
// Keeps every sum of pixel indices within an int.
constexpr double kFarthest = 1e9;
// Wider than any footprint.
constexpr double kClampMargin = 512;

// Extrapolation, so that differences at the tile's edge need no other tile.
HWY_INLINE void fill_margin(double* plane) {
  const auto extend = [](double* edge, std::ptrdiff_t out) {
    edge[out] = 3 * (edge[0] - edge[-out]) + edge[-2 * out];
  };
  for (int i = 0; i < kTile; ++i) {
    extend(plane + TileCoordinates::index(0, i), -1);
    extend(plane + TileCoordinates::index(kTile - 1, i), 1);
    extend(plane + TileCoordinates::index(i, 0), -kStride);
    extend(plane + TileCoordinates::index(i, kTile - 1), kStride);
  }
}

// Twice the Jacobian, by central differences.
struct Differences {
  HWY_INLINE Differences(const double* x, const double* y)
      : xx(hn::LoadU(Tag(), x + 1) - hn::LoadU(Tag(), x - 1)),
        xy(hn::LoadU(Tag(), x + kStride) - hn::LoadU(Tag(), x - kStride)),
        yx(hn::LoadU(Tag(), y + 1) - hn::LoadU(Tag(), y - 1)),
        yy(hn::LoadU(Tag(), y + kStride) - hn::LoadU(Tag(), y - kStride)) {}

  // Where J Jᵀ has an eigenvalue above `limit`. False for NaN.
  HWY_INLINE Mask exceed(Vector limit) const {
    const Vector a = limit - hn::MulAdd(xx, xx, xy * xy);
    const Vector c = limit - hn::MulAdd(yx, yx, yy * yy);
    const Vector b = hn::MulAdd(xx, yx, xy * yy);
    return hn::Or(a * c < b * b, a + c < hn::Zero(Tag()));
  }

  Vector xx;
  Vector xy;
  Vector yx;
  Vector yy;
};

// One axis of the input.
struct Axis {
  Axis(const Sampling& s, int start, int end)
      : scale(s.scale), nearest(s.sampler == Sampler::nearest), clamps(s.abyss == Abyss::clamp) {
    const bool endless = clamps || s.abyss == Abyss::loop;
    first = endless ? -kInfinity : start + (nearest ? 1 : 0);
    last = endless ? kInfinity : end - 1;
    clamp_low = start - kClampMargin;
    clamp_high = end + kClampMargin;
  }

  // Splits a coordinate into a pixel and a fraction, and says where that pixel reads the input.
  HWY_INLINE Mask split(Vector coordinate, Vector& whole, Vector& fraction) const {
    const Tag d;
    const Mask usable = hn::Abs(coordinate) < hn::Set(d, kFarthest / scale);
    Vector position = hn::IfThenElseZero(
        usable, hn::MulSub(coordinate, hn::Set(d, scale), hn::Set(d, nearest ? 0 : 0.5)));
    if (clamps) position = hn::Clamp(position, hn::Set(d, clamp_low), hn::Set(d, clamp_high));
    whole = hn::Floor(position + hn::Set(d, kSnap));
    fraction = position - whole;
    fraction = hn::IfThenZeroElse(fraction < hn::Set(d, nearest ? 2 : kSnap), fraction);
    return usable;
  }

  HWY_INLINE Mask touches(Vector whole, Vector reach) const {
    return hn::And(whole + reach >= hn::Set(Tag(), first), whole - reach < hn::Set(Tag(), last));
  }

  double scale;
  bool nearest;
  bool clamps;
  double first;
  double last;
  double clamp_low;
  double clamp_high;
};

HWY_INLINE Vector code_of(Action action) { return hn::Set(Tag(), static_cast<int>(action)); }

// footprint_of(), for the pixels from `i` on. Returns their reaches.
HWY_INLINE void plan_footprints(const Differences& slopes, const Sampling& s, int i, TilePlan& plan,
                                Vector& reach_x, Vector& reach_y) {
  using Floats = hn::Rebind<float, Tag>;
  using Float = hn::Vec<Floats>;
  const Floats d;
  const auto slope = [&](Vector twice) HWY_ATTR {
    // Far beyond the longest stretch, and its fourth power is still a float.
    constexpr double kSteepest = 1e8;
    return hn::DemoteTo(d, hn::Clamp(twice * hn::Set(Tag(), s.scale / 2),
                                     hn::Set(Tag(), -kSteepest), hn::Set(Tag(), kSteepest)));
  };
  const Float one = hn::Set(d, 1);
  const Float half = hn::Set(d, 0.5F);
  const auto stretch = [&](Float shrink) HWY_ATTR {
    const Float eased = hn::MulAdd(hn::Set(d, 2), shrink, hn::Set(d, 1 - 2 * kUnfilteredShrink));
    return hn::Clamp(hn::Min(shrink, eased), one, hn::Set(d, kLongestStretch));
  };
  const Float xx = slope(slopes.xx);
  const Float xy = slope(slopes.xy);
  const Float yx = slope(slopes.yx);
  const Float yy = slope(slopes.yy);
  const Float a = hn::MulAdd(xx, xx, xy * xy);
  const Float b = hn::MulAdd(xx, yx, xy * yy);
  const Float c = hn::MulAdd(yx, yx, yy * yy);
  const Float lean = half * (a - c);
  const Float gap = hn::Max(hn::Sqrt(hn::MulAdd(lean, lean, b * b)), hn::Set(d, 1e-12F));
  const Float most = hn::Sqrt(hn::MulAdd(half, a + c, gap));
  Float major = stretch(most);
  Float minor = stretch(hn::Abs(hn::MulSub(xx, yy, xy * yx)) / most);
  if (!hn::AllFalse(d, major * minor > hn::Set(d, kLargestFootprint))) {
    const Float scale = hn::Sqrt(hn::Min(one, hn::Set(d, kLargestFootprint) / (major * minor)));
    major = major * scale;
    minor = minor * scale;
  }
  const Float share = half / gap;
  const Float pxx = hn::MulAdd(lean, share, half);
  const Float pxy = b * share;
  const Float across = one / minor;
  const Float narrow = one / major - across;
  hn::StoreU(hn::MulAdd(narrow, pxx, across), d, &plan.xx[i]);
  hn::StoreU(narrow * pxy, d, &plan.xy[i]);
  hn::StoreU(hn::MulAdd(narrow, one - pxx, across), d, &plan.yy[i]);
  // Longer than any rounding, so that no tap beyond it has a weight.
  const Float radius = hn::Set(d, 1.0002F * static_cast<float>(radius_of(s.sampler)));
  const auto extent = [&](Float p, float* out) HWY_ATTR {
    const Float size = radius * hn::MulAdd(major - minor, p + hn::Abs(pxy), minor);
    hn::StoreU(size, d, out);
    return hn::PromoteTo(Tag(), hn::Ceil(size));
  };
  reach_x = extent(pxx, &plan.extent_x[i]);
  reach_y = extent(one - pxx, &plan.extent_y[i]);
}

HWY_FLATTEN void plan_pixels(TileCoordinates& coordinates, const Sampling& s, TilePlan& plan) {
  const Tag d;
  const hn::Rebind<std::int32_t, Tag> ints;
  const hn::Rebind<float, Tag> floats;
  const bool antialias = s.antialias && s.sampler != Sampler::nearest;
  if (antialias) {
    fill_margin(coordinates.x.data());
    fill_margin(coordinates.y.data());
  }
  const Axis across(s, s.input.x, s.input.right());
  const Axis down(s, s.input.y, s.input.bottom());
  const Vector radius = hn::Set(d, radius_of(s.sampler));
  const Vector longest = hn::Set(d, kLongestReach);
  const Vector limit = hn::Set(d, std::pow(2 * (kUnfilteredShrink + kSnap) / s.scale, 2));
  auto* actions = reinterpret_cast<std::int32_t*>(plan.action.data());
  for (int row = 0; row < kTile; ++row) {
    bool any_filtered = false;
    Mask all_plain = hn::Not(hn::FirstN(d, 0));
    for (int column = 0; column < kTile; column += static_cast<int>(hn::Lanes(d))) {
      const int i = row * kTile + column;
      const double* x = coordinates.x.data() + TileCoordinates::index(column, row);
      const double* y = coordinates.y.data() + TileCoordinates::index(column, row);
      Vector whole_x;
      Vector whole_y;
      Vector fraction_x;
      Vector fraction_y;
      const Mask usable = hn::And(across.split(hn::LoadU(d, x), whole_x, fraction_x),
                                  down.split(hn::LoadU(d, y), whole_y, fraction_y));
      const auto within = [&](Vector reach_x, Vector reach_y) HWY_ATTR {
        return hn::And(usable,
                       hn::And(across.touches(whole_x, reach_x), down.touches(whole_y, reach_y)));
      };
      const Mask whole = fraction_x + fraction_y == hn::Zero(d);
      const Mask inside = within(radius, radius);
      Vector action = hn::IfThenElse(inside, hn::IfThenElseZero(whole, code_of(Action::copy)),
                                     code_of(Action::blank));
      all_plain = hn::And(all_plain, hn::AndNot(whole, inside));
      if (antialias) {
        const Differences slopes(x, y);
        const Mask shrinks = slopes.exceed(limit);
        if (!hn::AllFalse(d, shrinks) &&
            !hn::AllFalse(d, hn::And(shrinks, within(longest, longest)))) {
          Vector reach_x;
          Vector reach_y;
          plan_footprints(slopes, s, i, plan, reach_x, reach_y);
          action = hn::IfThenElse(hn::And(shrinks, within(reach_x, reach_y)),
                                  code_of(Action::filter), action);
          any_filtered = true;
        }
      }
      hn::StoreU(hn::DemoteTo(ints, action), ints, actions + i);
      hn::StoreU(hn::DemoteTo(ints, whole_x), ints, &plan.column[i]);
      hn::StoreU(hn::DemoteTo(ints, whole_y), ints, &plan.row[i]);
      hn::StoreU(hn::DemoteTo(floats, fraction_x), floats, &plan.fraction_x[i]);
      hn::StoreU(hn::DemoteTo(floats, fraction_y), floats, &plan.fraction_y[i]);
    }
    plan.row_filters[row] = any_filtered;
    plan.row_copies[row] = !hn::AllTrue(d, all_plain);
  }
}

HWY_FLATTEN Reads gather_reads(const TilePlan& plan, const Rect& part, Sampler sampler) {
  using Ints = hn::CappedTag<std::int32_t, 16>;
  using Int = hn::Vec<Ints>;
  const Ints d;
  const hn::Rebind<float, Ints> floats;
  const int lanes = static_cast<int>(hn::Lanes(d));
  const auto* actions = reinterpret_cast<const std::int32_t*>(plan.action.data());
  Int low_x = hn::Set(d, INT_MAX);
  Int low_y = low_x;
  Int high_x = hn::Set(d, INT_MIN);
  Int high_y = high_x;
  const Int before = hn::Set(d, radius_of(sampler) - 1);
  const Int after = hn::Set(d, radius_of(sampler));
  auto copies = hn::FirstN(d, 0);
  for (int row = part.y; row < part.bottom(); ++row) {
    // Nearly every row only interpolates. Its last vector may overlap the one before.
    if (part.width >= lanes && !plan.row_filters[row] && !plan.row_copies[row]) {
      for (int column = part.x; column < part.right(); column += lanes) {
        const int i = row * kTile + std::min(column, part.right() - lanes);
        // A plan that was kept has left the cache, and sampling reads these next.
        hwy::Prefetch(&plan.fraction_x[i]);
        hwy::Prefetch(&plan.fraction_y[i]);
        hwy::Prefetch(&plan.action[i]);
        low_x = hn::Min(low_x, hn::LoadU(d, &plan.column[i]) - before);
        high_x = hn::Max(high_x, hn::LoadU(d, &plan.column[i]) + after);
        low_y = hn::Min(low_y, hn::LoadU(d, &plan.row[i]) - before);
        high_y = hn::Max(high_y, hn::LoadU(d, &plan.row[i]) + after);
      }
      continue;
    }
    for (int column = part.x / lanes * lanes; column < part.right(); column += lanes) {
      const int i = row * kTile + column;
      const Int place = hn::Iota(d, column);
      const auto in_part =
          hn::And(place > hn::Set(d, part.x - 1), place < hn::Set(d, part.right()));
      const auto is = [&](Action action) HWY_ATTR {
        return hn::LoadU(d, actions + i) == hn::Set(d, static_cast<std::int32_t>(action));
      };
      const auto reads = hn::AndNot(is(Action::blank), in_part);
      copies = hn::Or(copies, hn::And(is(Action::copy), in_part));
      const auto include = [&](const std::int32_t* places, const float* extents, Int& low,
                               Int& high) HWY_ATTR {
        Int reach = after;
        if (plan.row_filters[row]) {
          const auto extent = hn::IfThenElseZero(hn::RebindMask(floats, is(Action::filter)),
                                                 hn::LoadU(floats, extents + i));
          reach = hn::Max(reach, hn::ConvertTo(d, hn::Ceil(extent)));
        }
        const Int middle = hn::LoadU(d, places + i);
        low = hn::IfThenElse(
            reads,
            hn::Min(low, middle - hn::IfThenZeroElse(is(Action::copy), reach - hn::Set(d, 1))),
            low);
        high = hn::IfThenElse(
            reads, hn::Max(high, middle + hn::IfThenZeroElse(is(Action::copy), reach)), high);
      };
      include(plan.column.data(), plan.extent_x.data(), low_x, high_x);
      include(plan.row.data(), plan.extent_y.data(), low_y, high_y);
    }
  }
  const int left = hn::GetLane(hn::MinOfLanes(d, low_x));
  if (left == INT_MAX) return {};
  const int top = hn::GetLane(hn::MinOfLanes(d, low_y));
  return {{left, top, hn::GetLane(hn::MaxOfLanes(d, high_x)) - left + 1,
           hn::GetLane(hn::MaxOfLanes(d, high_y)) - top + 1},
          !hn::AllFalse(d, copies)};
}

}  // namespace rubbersheet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rubbersheet {

HWY_EXPORT(plan_pixels);
HWY_EXPORT(gather_reads);

void plan_tile(TileCoordinates& coordinates, const Sampling& sampling, TilePlan& plan) {
  HWY_DYNAMIC_DISPATCH(plan_pixels)(coordinates, sampling, plan);
}

Reads reads_of(const TilePlan& plan, const Rect& part, Sampler sampler) {
  return HWY_DYNAMIC_DISPATCH(gather_reads)(plan, part, sampler);
}

namespace {

// 1 up to kUnfilteredShrink, and the shrink factor itself from 1.5, with no jump between.
double stretch_for(double shrink) {
  return std::clamp(std::min(shrink, 1 + 2 * (shrink - kUnfilteredShrink)), 1.0, kLongestStretch);
}

}  // namespace

Footprint footprint_of(const Matrix2& j, int radius) {
  // The eigenvalues of J Jᵀ are the squared shrink factors, and its eigenvectors their directions.
  const double a = j.xx * j.xx + j.xy * j.xy;
  const double b = j.xx * j.yx + j.xy * j.yy;
  const double c = j.yx * j.yx + j.yy * j.yy;
  const double gap = length({(a - c) / 2, b});
  double major = stretch_for(std::sqrt((a + c) / 2 + gap));
  double minor = stretch_for(std::sqrt(std::max(0.0, (a + c) / 2 - gap)));
  if (major * minor > kLargestFootprint) {
    const double scale = std::sqrt(kLargestFootprint / (major * minor));
    major *= scale;
    minor *= scale;
  }

  // The projection onto the major direction.
  const double pxx = gap > 0 ? 0.5 + (a - c) / (4 * gap) : 1;
  const double pxy = gap > 0 ? b / (2 * gap) : 0;
  const double pyy = 1 - pxx;
  const double narrow = 1 / major - 1 / minor;
  const auto reach = [&](double p) {
    return static_cast<int>(std::ceil(radius * (minor + (major - minor) * (p + std::abs(pxy)))));
  };
  return {static_cast<float>(1 / minor + narrow * pxx), static_cast<float>(narrow * pxy),
          static_cast<float>(1 / minor + narrow * pyy), reach(pxx), reach(pyy)};
}

}  // namespace rubbersheet
#endif
