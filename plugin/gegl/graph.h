// What an operation can learn from the nodes around it.
#pragma once

#include <gegl-plugin.h>

#include <optional>

#include "rubbersheet/geometry.h"

namespace rubbersheet {

/// True if the input is a buffer that nothing has to compute, so that asking for all of it is free.
bool input_is_ready(GeglOperation* operation);

/// True if the output feeds gegl:map-absolute's coordinates, directly or through a few other nodes.
bool feeds_map_absolute(GeglOperation* operation);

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

/// Empty unless the operation is one of GIMP's filters.
std::optional<GimpLayerPlace> gimp_layer_of(GeglOperation* operation);

}  // namespace rubbersheet
