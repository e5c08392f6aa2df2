#pragma once

#include "render/plan.h"
#include "render/window.h"

namespace rubbersheet {

/// One tile's pixels, RGBA.
struct TilePixels {
  alignas(64) std::array<float, std::size_t{4} * kTile * kTile> floats{};

  float* at(int column, int row) {
    return floats.data() + std::ptrdiff_t{4} * (row * kTile + column);
  }
};

/// Carries out `part` of the plan. `window` must hold all that the part reads.
void sample_tile(const TilePlan& plan, const Rect& part, const PixelView& window,
                 const Sampling& sampling, TilePixels& out);

}  // namespace rubbersheet
