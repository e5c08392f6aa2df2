#include "redo_limits.h"

#include "common/owned.h"
#include "rubbersheet/message.h"

namespace rubbersheet {
namespace {

bool has_faulty_redo(GimpDrawable* layer) {
  return take_string(gimp_version()).starts_with("3.0.") &&
         gimp_image_undo_is_enabled(gimp_item_get_image(GIMP_ITEM(layer))) != FALSE;
}

}  // namespace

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
