#include "upstream.h"

#include <cmath>

#include "common/owned.h"

namespace rubbersheet {
namespace {

bool hands_its_buffer_on(GeglNode* node) {
  if (kind_of(node) != "gegl:translate")
    return kind_of(node) == "gegl:nop" || kind_of(node) == "gegl:crop";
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

}  // namespace

GeglNode* node_before(GeglNode* node) {
  GeglOperation* operation = node != nullptr ? gegl_node_get_gegl_operation(node) : nullptr;
  return operation != nullptr ? gegl_operation_get_source_node(operation, "input") : nullptr;
}

std::string_view kind_of(GeglNode* node) {
  const char* name = node != nullptr ? gegl_node_get_operation(node) : nullptr;
  return name != nullptr ? name : "";
}

bool input_is_ready(GeglOperation* operation) {
  GeglNode* node = node_before(operation->node);
  while (hands_its_buffer_on(node)) node = node_before(node);
  return kind_of(node) == "gegl:buffer-source" ||
         (kind_of(node) == "gimp:buffer-source-validate" && is_drawn_already(node));
}

}  // namespace rubbersheet
