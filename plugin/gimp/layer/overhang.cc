#include "layer/overhang.h"

#include <ranges>

#include "common/buffers.h"
#include "common/owned.h"
#include "layer/drawable.h"
#include "rubbersheet/message.h"
#include "rubbersheet/placement.h"

namespace rubbersheet {
namespace {

// libgimp holds an enum as its nick.
void copy_setting(GObject* config, const GParamSpec& spec, GeglNode* node) {
  const GParamSpec* own = g_object_class_find_property(G_OBJECT_GET_CLASS(config), spec.name);
  if (own == nullptr) return;
  ScopedValue value(own->value_type);
  g_object_get_property(config, spec.name, value.get());
  if (own->value_type == spec.value_type) {
    gegl_node_set_property(node, spec.name, value.get());
  } else if (G_IS_PARAM_SPEC_ENUM(&spec) && own->value_type == G_TYPE_STRING) {
    const GEnumValue* choice = g_enum_get_value_by_nick(G_PARAM_SPEC_ENUM(&spec)->enum_class,
                                                        g_value_get_string(value.get()));
    if (choice != nullptr) gegl_node_set(node, spec.name, choice->value, nullptr);
  }
}

// The rectangle that a filter's output covers. GIMP's internal operations, which a plug-in cannot
// load, are taken to stay within their input.
Rect reach_of_filter(GimpDrawableFilter* filter, const Rect& input) {
  const std::string name = take_string(gimp_drawable_filter_get_operation_name(filter));
  if (gegl_has_operation(name.c_str()) == FALSE) return input;
  const GeglRectangle extent = to_gegl(input);
  const Ref<GeglBuffer> blank(gegl_buffer_new(&extent, working_format(nullptr)));
  const Ref<GeglNode> graph(gegl_node_new());
  GeglNode* source = gegl_node_new_child(graph.get(), "operation", "gegl:buffer-source", "buffer",
                                         blank.get(), nullptr);
  GeglNode* node = gegl_node_new_child(graph.get(), "operation", name.c_str(), nullptr);
  if (gegl_node_has_pad(node, "input") == FALSE) return input;
  guint count = 0;
  const Owned<GParamSpec*> specs(gegl_operation_list_properties(name.c_str(), &count));
  for (const GParamSpec* spec : std::span(specs.get(), count))
    copy_setting(G_OBJECT(gimp_drawable_filter_get_config(filter)), *spec, node);
  gegl_node_link(source, node);
  const GeglRectangle reach = gegl_node_get_bounding_box(node);
  // GIMP clips an infinite output to the input.
  return gegl_rectangle_is_infinite_plane(&reach) != FALSE ? input : hull(input, to_rect(reach));
}

// What the drawable and all its children cover, with their filters but without its own, in its
// plane.
Rect reach_of_contents(GimpDrawable* drawable) {
  Rect all = rect_of(drawable);
  if (gimp_item_is_group(GIMP_ITEM(drawable)) == FALSE) return all;
  for (GimpItem* item : take_array(gimp_item_get_children(GIMP_ITEM(drawable)))) {
    GimpDrawable* child = GIMP_DRAWABLE(item);
    Rect reach = reach_of_contents(child);
    const std::vector<GimpDrawableFilter*> filters = filters_of(child);
    for (GimpDrawableFilter* filter : std::views::reverse(filters))
      reach = reach_of_filter(filter, reach);
    all = hull(all, moved_rect(reach, {.shift = offset_of(child) - offset_of(drawable)}));
  }
  return all;
}

}  // namespace

bool has_overhang(GimpDrawable* drawable) {
  return reach_of_contents(drawable) != rect_of(drawable);
}

std::string overhang_notice(GimpDrawable* drawable) {
  if (!has_overhang(drawable)) return {};
  return message(
      "A filter in this group reaches past it, so the warp cannot follow Scale Image by itself. "
      "After scaling, open the editor, or use follow-layer.");
}

}  // namespace rubbersheet
