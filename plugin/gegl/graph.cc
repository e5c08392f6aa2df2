// Walks GEGL's graph upstream and downstream of an operation.
#include "graph.h"

#include <cmath>
#include <string_view>

#include "common/buffers.h"

namespace rubbersheet {
namespace {

// The producer of a node's input, past any graph's proxies. Null for none, and for a null node.
GeglNode* node_before(GeglNode* node) {
  GeglOperation* operation = node != nullptr ? gegl_node_get_gegl_operation(node) : nullptr;
  return operation != nullptr ? gegl_operation_get_source_node(operation, "input") : nullptr;
}

// Empty for a null node.
std::string_view operation_name_of(GeglNode* node) {
  const char* name = node != nullptr ? gegl_node_get_operation(node) : nullptr;
  return name != nullptr ? name : "";
}

Rect bounds_of(GeglNode* node) { return to_rect(gegl_node_get_bounding_box(node)); }

bool passes_buffer_through(GeglNode* node) {
  if (operation_name_of(node) != "gegl:translate")
    return operation_name_of(node) == "gegl:nop" || operation_name_of(node) == "gegl:crop";
  double x = 0;
  double y = 0;
  gegl_node_get(node, "x", &x, "y", &y, nullptr);
  return x == std::round(x) && y == std::round(y);
}

// GIMP draws a group's buffer as it is asked for, and marks such a buffer.
bool is_drawn_already(GeglNode* source) {
  GObject* buffer = nullptr;
  gegl_node_get(source, "buffer", &buffer, nullptr);
  const Ref<GObject> owned(buffer);
  return buffer != nullptr && g_object_get_data(buffer, "gimp-tile-handler-validate") == nullptr;
}

bool reaches_map_absolute(GeglNode* node, int depth = 0) {
  constexpr int kDeepest = 4;
  if (depth == kDeepest || gegl_node_has_pad(node, "output") == FALSE) return false;
  GeglNode** nodes = nullptr;
  const char** pads = nullptr;
  const int count = gegl_node_get_consumers(node, "output", &nodes, &pads);
  const Owned<GeglNode*> owned_nodes(nodes);
  const Owned<const char*> owned_pads(pads);
  for (int i = 0; i < count; ++i) {
    const bool maps = g_strcmp0(gegl_node_get_operation(nodes[i]), "gegl:map-absolute") == 0;
    if (maps ? g_strcmp0(pads[i], "aux") == 0 : reaches_map_absolute(nodes[i], depth + 1))
      return true;
  }
  return false;
}

}  // namespace

bool input_is_ready(GeglOperation* operation) {
  GeglNode* node = node_before(operation->node);
  while (passes_buffer_through(node)) node = node_before(node);
  return operation_name_of(node) == "gegl:buffer-source" ||
         (operation_name_of(node) == "gimp:buffer-source-validate" && is_drawn_already(node));
}

bool feeds_map_absolute(GeglOperation* operation) { return reaches_map_absolute(operation->node); }

// GIMP links a filter as: layer, filters beneath, gegl:translate, gegl:crop or gegl:nop, operation.
std::optional<GimpLayerPlace> gimp_layer_of(GeglOperation* operation) {
  GeglNode* crop = node_before(operation->node);
  GeglNode* shift = node_before(crop);
  if ((operation_name_of(crop) != "gegl:crop" && operation_name_of(crop) != "gegl:nop") ||
      operation_name_of(shift) != "gegl:translate")
    return std::nullopt;
  bool in_gimp = false;
  GeglNode* first = shift;
  while (GeglNode* earlier = node_before(first)) {
    first = earlier;
    in_gimp = in_gimp || operation_name_of(first).starts_with("gimp:");
  }
  if (!in_gimp) return std::nullopt;

  GimpLayerPlace place{{}, {}, intersection(bounds_of(crop), bounds_of(shift))};
  gegl_node_get(shift, "x", &place.corner.x, "y", &place.corner.y, nullptr);
  if (operation_name_of(first) == "gimp:buffer-source-validate") {
    const Rect pixels = bounds_of(first);
    if (pixels.x == 0 && pixels.y == 0) place.size = pixels;
  }
  return place;
}

}  // namespace rubbersheet
