// The rest of the image, as it lies below and above one layer. The image is not touched.
#pragma once

#include <libgimp/gimp.h>

#include <vector>

#include "common/owned.h"

namespace rubbersheet {

/// The visible layers and groups beside the layer and beside the groups around it, nearest first.
struct LayerNeighbours {
  std::vector<GimpLayer*> below;
  std::vector<GimpLayer*> above;
};
/// Masks and channels have none.
LayerNeighbours neighbours_of(GimpDrawable* drawable);

/// Layers that were flattened into a picture of the canvas's size, which any thread may read.
struct ContextSheet {
  Ref<GeglBuffer> pixels;
  GimpLayerMode mode;
};

struct LayerContext {
  /// Null if there is nothing.
  Ref<GeglBuffer> below;
  /// From the lowest up. A layer whose mode is not Normal has its own, for it acts on ours.
  std::vector<ContextSheet> above;
};
LayerContext context_of(GimpDrawable* layer);

}  // namespace rubbersheet
