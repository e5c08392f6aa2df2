#include "render/footprint.h"

namespace rubbersheet {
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
