// Finding the layer, when the operation is one of GIMP's filters.
#pragma once

#include <gegl-plugin.h>

#include <optional>

#include "rubbersheet/geometry.h"

namespace rubbersheet {

/// In GIMP the input's rectangle does not say where the layer is. Filters beneath can enlarge it,
/// a selection shifts it in a duplicated layer, and undoing a resize leaves it at the undone size.
struct GimpLayerPlace {
  /// The layer's top-left corner, in the input's coordinates.
  Point corner;
  /// At the origin. Empty for a group that passes through, or whose children reach past it.
  std::optional<Rect> size;
  /// The part of the input that holds any pixels.
  Rect input;

  friend bool operator==(const GimpLayerPlace&, const GimpLayerPlace&) = default;
};

/// Empty in any other graph.
std::optional<GimpLayerPlace> gimp_layer_of(GeglOperation* operation);

}  // namespace rubbersheet
