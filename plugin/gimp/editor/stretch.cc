#include "editor/stretch.h"

#include <algorithm>
#include <cmath>

namespace rubbersheet {
namespace {

constexpr float kSkyGrey = 0.15F;
// Black lies this many median deviations below the sky: 2.7 sigma of Gaussian noise.
constexpr float kDeviationsToBlack = 4;
// A sky without noise would otherwise get an endless gain.
constexpr float kLeastBlackDistance = 1e-4F;

float median_of(std::vector<float>& values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

}  // namespace

ScreenStretch::ScreenStretch(std::vector<float> samples) {
  // Exact zeros are padding, or the corners around a fisheye's circle, and say nothing of the sky.
  std::erase_if(samples, [](float value) { return value == 0 || !std::isfinite(value); });
  if (samples.empty()) return;
  const float white = std::ranges::max(samples);
  const float sky = median_of(samples);
  if (white == sky) return;
  // Where most of the sky rounds to one value, the step to the next stands in for its noise.
  float step = white - sky;
  for (float& value : samples) {
    value = std::abs(value - sky);
    if (value > 0) step = std::min(step, value);
  }
  const float depth = std::max(
      {kDeviationsToBlack * median_of(samples), 2 * step, kLeastBlackDistance * (white - sky)});
  black_ = sky - depth;
  range_ = white - black_;
  const float level = depth / range_;
  gain_ = kSkyGrey * (1 - level) / (level * (1 - kSkyGrey));
}

float ScreenStretch::operator()(float value) const {
  const float level = (value - black_) / range_;
  if (std::isnan(level) || level <= 0) return 0;
  return level >= 1 ? 1 : gain_ * level / (1 + (gain_ - 1) * level);
}

}  // namespace rubbersheet
