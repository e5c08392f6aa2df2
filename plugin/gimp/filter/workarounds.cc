#include "filter/workarounds.h"

#include "common/owned.h"
#include "filter/stack.h"
#include "layer/drawable.h"
#include "rubbersheet/message.h"

namespace rubbersheet {
namespace {

bool passes_through(gpointer item) {
  return gimp_item_is_group(GIMP_ITEM(item)) != FALSE &&
         gimp_layer_get_mode(GIMP_LAYER(item)) == GIMP_LAYER_MODE_PASS_THROUGH;
}

// True if a child's mode, or a filter that is not ours, works on the layers beneath the group.
bool works_on_backdrop(GimpDrawable* group, bool counts_our_filters) {
  const std::vector<GimpItem*> children = take_array(gimp_item_get_children(GIMP_ITEM(group)));
  const std::size_t ignored = counts_our_filters ? 0 : our_filter_positions(group).size();
  if (children.empty() || filters_of(group).size() > ignored) return true;
  return std::ranges::any_of(children, [](GimpItem* child) {
    if (passes_through(child)) return works_on_backdrop(GIMP_DRAWABLE(child), true);
    const GimpLayerCompositeMode composite = gimp_layer_get_composite_mode(GIMP_LAYER(child));
    return gimp_layer_get_mode(GIMP_LAYER(child)) != GIMP_LAYER_MODE_NORMAL ||
           (composite != GIMP_LAYER_COMPOSITE_AUTO && composite != GIMP_LAYER_COMPOSITE_UNION);
  });
}

bool has_faulty_redo(GimpDrawable* layer) {
  return take_string(gimp_version()).starts_with("3.0.") &&
         gimp_image_undo_is_enabled(gimp_item_get_image(GIMP_ITEM(layer))) != FALSE;
}

}  // namespace

std::string pass_through_notice(GimpDrawable* drawable) {
  if (!passes_through(drawable)) return {};
  if (works_on_backdrop(drawable, false)) {
    return message(
        "This group’s mode is Pass through, so GIMP warps the layers beneath it too. To warp the "
        "group alone, set its mode to Normal.");
  }
  return message(
      "The group’s mode changes from Pass through to Normal. It looks the same, and the layers "
      "beneath it are then not warped.");
}

void end_needless_pass_through(GimpDrawable* drawable) {
  if (passes_through(drawable) && !works_on_backdrop(drawable, false))
    gimp_layer_set_mode(GIMP_LAYER(drawable), GIMP_LAYER_MODE_NORMAL);
}

std::string redo_of_copy_notice(GimpDrawable* layer) {
  if (!has_faulty_redo(layer)) return {};
  return message(
      "Other filters lie above this one. The edit can be undone, but GIMP 3.0 would redo "
      "it without the layer’s filters. If that happens, undo again.");
}

std::string redo_order_notice(GimpDrawable* layer) {
  if (!has_faulty_redo(layer)) return {};
  return message(
      "If this warp is undone and redone, GIMP 3.0 puts it beneath the layer’s other filters. "
      "Raise it in the list of filters then.");
}

}  // namespace rubbersheet
