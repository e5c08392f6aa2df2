// From a channel's stored values to light and back, with 1 for white. Little CMS has the curves.
#pragma once

#include <lcms2.h>

#include <algorithm>
#include <bit>

#include "pictures/picture.h"

namespace rubbersheet::cli {

struct FreeInLcms {
  void operator()(cmsToneCurve* curve) const { cmsFreeToneCurve(curve); }
  void operator()(cmsHPROFILE profile) const { cmsCloseProfile(profile); }
};
using Curve = std::unique_ptr<cmsToneCurve, FreeInLcms>;
using Profile = std::unique_ptr<void, FreeInLcms>;

class ToneCurve {
 public:
  /// It is tabulated for samples of `format`, if those have 8 or 16 bits.
  ToneCurve(const cmsToneCurve* curve, VipsBandFormat format);

  /// For any value, and slow.
  float light_of(float value) const { return evaluate(*forward_, value); }
  float value_of(float light) const { return evaluate(*backward_, light); }

  /// For tabulated samples. The level has yet to be rounded.
  float light_of_level(int level) const { return lights_[level]; }
  float level_of(float light) const {
    const auto bits = std::bit_cast<std::uint32_t>(std::min(std::max(kDarkest, light), 1.0F));
    const float* knot = &levels_[(bits >> kBetweenKnots) - kFirstKnot];
    constexpr std::uint32_t kSpan = 1U << kBetweenKnots;
    return knot[0] + (knot[1] - knot[0]) * (static_cast<float>(bits % kSpan) / kSpan);
  }

  /// For 8 bits, where one look-up is within a tenth of a level. Rounded.
  struct Bytes {
    const std::uint8_t* table;
    std::uint8_t operator()(float light) const {
      const int step = (std::bit_cast<std::int32_t>(light) >> kWithinStep) - kFirstStep;
      return table[std::clamp(step, 0, kSteps - 1)];
    }
  };
  Bytes bytes() const { return {bytes_.data()}; }

 private:
  // A pure gamma is infinitely steep at black, so the knots are spaced as floats are: 256 to each
  // doubling, from far below the first level of 16 bits.
  static constexpr float kDarkest = 0x1p-48F;
  static constexpr int kBetweenKnots = 15;
  static constexpr std::uint32_t kFirstKnot =
      std::bit_cast<std::uint32_t>(kDarkest) >> kBetweenKnots;
  static constexpr int kWithinStep = 13;
  static constexpr int kFirstStep = std::bit_cast<std::int32_t>(kDarkest) >> kWithinStep;
  static constexpr int kSteps = (std::bit_cast<std::int32_t>(1.0F) >> kWithinStep) - kFirstStep + 1;

  static float evaluate(const cmsToneCurve& curve, float value);
  void tabulate(int white);

  Curve forward_;
  Curve backward_;
  std::vector<float> lights_;
  std::vector<float> levels_;
  std::vector<std::uint8_t> bytes_;
};

using ToneCurves = std::vector<std::shared_ptr<const ToneCurve>>;

/// True for a TIFF of floats or 32-bit integers that has no profile. It is taken for sRGB, as GIMP
/// and GEGL take it, though it may well hold measurements.
bool is_assumed_srgb(const Picture& picture);

/// One for each colour, or none where the stored values are to be mixed as they are.
/// docs/rendering.md has the rule.
ToneCurves tone_curves_of(const Picture& picture);

}  // namespace rubbersheet::cli
