// The other layers of the image, below and above one layer. The image is not touched.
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
/// Masks and channels have no neighbours.
LayerNeighbours neighbours_of(GimpDrawable* drawable);

/// Layers that were flattened into a picture of the canvas's size, which any thread may read.
struct FlattenedLayers {
  Ref<GeglBuffer> pixels;
  GimpLayerMode mode;
};

struct LayerContext {
  /// Null if there is nothing.
  Ref<GeglBuffer> below;
  /// From the lowest up. A layer whose mode is not Normal is flattened alone, because it has to be
  /// blended with the warped layer.
  std::vector<FlattenedLayers> above;
};
LayerContext context_of(GimpDrawable* layer);

}  // namespace rubbersheet
