// Resampling: from a tile's plan and a window of the input to the tile's pixels.
#pragma once

#include "render/resample/plan.h"
#include "render/resample/window.h"

namespace rubbersheet {

/// One tile's pixels, RGBA.
struct TilePixels {
  alignas(64) std::array<float, std::size_t{4} * kTile * kTile> floats{};

  float* at(int column, int row) {
    return floats.data() + std::ptrdiff_t{4} * (row * kTile + column);
  }
};

/// An alpha above this is 1, but for the rounding of a sum of weights.
inline constexpr float kNearlyOpaque = 1 - 1e-5F;

/// Kernels with negative lobes overshoot at transparent edges. Scaling the whole pixel, and not
/// clipping alpha alone, keeps its colour.
inline void limit_alpha(float* pixel) {
  const float alpha = pixel[3];
  if (alpha > kNearlyOpaque) {
    for (int channel = 0; channel < 4; ++channel) pixel[channel] /= alpha;
  } else if (alpha < 0) {
    std::fill_n(pixel, 4, 0.0F);
  }
}

/// Carries out `part` of the plan. `window` must hold all that the part reads.
void sample_tile(const TilePlan& plan, const Rect& part, const PixelView& window,
                 const Sampling& sampling, TilePixels& out);

/// Its last step: the pixels whose action is `filter`.
void filter_tile(const TilePlan& plan, const Rect& part, const PixelView& window, Sampler sampler,
                 TilePixels& out);

}  // namespace rubbersheet
