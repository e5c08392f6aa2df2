// Tone curves from a picture's ICC profile, with look-up tables for 8 and 16 bits.
#include "pictures/tone_curve.h"

#include <array>
#include <cmath>

namespace rubbersheet::cli {
namespace {

Profile embedded_profile(VipsImage* image) {
  const void* bytes = nullptr;
  std::size_t size = 0;
  if (!has_field(image, VIPS_META_ICC_NAME) ||
      vips_image_get_blob(image, VIPS_META_ICC_NAME, &bytes, &size) != 0) {
    return nullptr;
  }
  return Profile(cmsOpenProfileFromMem(bytes, static_cast<cmsUInt32Number>(size)));
}

// Null if the profile is made of tables of colours.
const cmsToneCurve* curve_in(const Profile& profile, int channel) {
  constexpr std::array kTags{cmsSigRedTRCTag, cmsSigGreenTRCTag, cmsSigBlueTRCTag};
  const bool grey = cmsGetColorSpace(profile.get()) == cmsSigGrayData;
  return static_cast<const cmsToneCurve*>(
      cmsReadTag(profile.get(), grey ? cmsSigGrayTRCTag : kTags[channel]));
}

bool is_grey_or_rgb(const Picture& picture) {
  constexpr std::array kKinds{VIPS_INTERPRETATION_B_W,   VIPS_INTERPRETATION_GREY16,
                              VIPS_INTERPRETATION_sRGB,  VIPS_INTERPRETATION_RGB,
                              VIPS_INTERPRETATION_RGB16, VIPS_INTERPRETATION_scRGB};
  return (picture.layout.colours == 1 || picture.layout.colours == 3) &&
         std::ranges::count(kKinds, picture.image->Type) > 0;
}

}  // namespace

ToneCurve::ToneCurve(const cmsToneCurve* curve, VipsBandFormat format)
    : forward_(cmsDupToneCurve(curve)) {
  if (!forward_) throw std::bad_alloc();
  if (format == VIPS_FORMAT_UCHAR || format == VIPS_FORMAT_USHORT) {
    tabulate(format == VIPS_FORMAT_UCHAR ? UINT8_MAX : UINT16_MAX);
  } else {
    backward_.reset(cmsReverseToneCurve(curve));
    if (!backward_) throw std::bad_alloc();
  }
}

float ToneCurve::evaluate(const cmsToneCurve& curve, float value) {
  if (!std::isfinite(value)) return value;
  // From this type on, a curve starts with a straight line, which goes on below black as in babl.
  constexpr int kWithStraightFoot = 4;
  const int type = std::abs(cmsGetToneCurveParametricType(&curve));
  if (value < 0 && type < kWithStraightFoot) return -evaluate(curve, -value);
  if (type != 0) return cmsEvalToneCurveFloat(&curve, value);
  // Little CMS would round what it finds in a table to 16 bits, which merges the dark levels.
  const cmsUInt16Number* table = cmsGetToneCurveEstimatedTable(&curve);
  const int last = static_cast<int>(cmsGetToneCurveEstimatedTableEntries(&curve)) - 1;
  if (value > 1 || last < 1) return value;
  const float place = value * static_cast<float>(last);
  const int i = std::min(static_cast<int>(place), last - 1);
  return std::lerp(table[i] * 1.0F, table[i + 1] * 1.0F, place - static_cast<float>(i)) /
         UINT16_MAX;
}

void ToneCurve::tabulate(int white) {
  // The inverse is interpolated from samples of the curve, and 256 of those would be too few.
  const int fineness = white == UINT8_MAX ? 16 : 1;
  std::vector<float> fine(white * fineness + 1);
  for (std::size_t i = 0; i < fine.size(); ++i) {
    fine[i] = light_of(static_cast<float>(i) / static_cast<float>(fine.size() - 1));
    if (i % fineness == 0) lights_.push_back(fine[i]);
  }
  std::size_t i = 0;
  const std::uint32_t last_knot = (std::bit_cast<std::uint32_t>(1.0F) >> kBetweenKnots) + 1;
  for (std::uint32_t knot = kFirstKnot; knot <= last_knot; ++knot) {
    const auto light = std::bit_cast<float>(knot << kBetweenKnots);
    while (i + 2 < fine.size() && fine[i + 1] < light) ++i;
    const float part = std::min(std::max(0.0F, (light - fine[i]) / (fine[i + 1] - fine[i])), 1.0F);
    levels_.push_back((static_cast<float>(i) + part) / static_cast<float>(fineness));
  }
  if (white != UINT8_MAX) return;
  for (int step = kFirstStep; step < kFirstStep + kSteps; ++step) {
    const auto middle = std::bit_cast<float>((2 * step + 1) << (kWithinStep - 1));
    bytes_.push_back(static_cast<std::uint8_t>(level_of(middle) + 0.499F));
  }
}

bool is_assumed_srgb(const Picture& picture) {
  const VipsBandFormat format = picture.layout.format;
  return picture.tiff && is_grey_or_rgb(picture) &&
         (format == VIPS_FORMAT_UINT || vips_band_format_isfloat(format) != 0) &&
         !has_field(picture.image.get(), VIPS_META_ICC_NAME);
}

ToneCurves tone_curves_of(const Picture& picture) {
  if (picture.fits || !is_grey_or_rgb(picture)) return {};
  const VipsBandFormat format = picture.layout.format;
  Profile profile = embedded_profile(picture.image.get());
  const auto has_curves = [&] {
    return profile && curve_in(profile, 0) && curve_in(profile, 1) && curve_in(profile, 2);
  };
  if (!has_curves()) {
    if (format != VIPS_FORMAT_UCHAR && format != VIPS_FORMAT_USHORT && !is_assumed_srgb(picture))
      return {};
    profile.reset(cmsCreate_sRGBProfile());
    if (!has_curves()) throw std::bad_alloc();
  }
  if (cmsIsToneCurveLinear(curve_in(profile, 0)) != 0) return {};
  ToneCurves curves;
  for (int channel = 0; channel < picture.layout.colours; ++channel) {
    curves.push_back(std::make_shared<ToneCurve>(curve_in(profile, channel), format));
  }
  return curves;
}

}  // namespace rubbersheet::cli
