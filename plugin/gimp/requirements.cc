#include "requirements.h"

#include "common/option_values.h"
#include "common/owned.h"
#include "rubbersheet/message.h"

namespace rubbersheet {
namespace {

std::string operations_folder() {
  return take_string(g_build_filename(g_get_user_data_dir(), "gegl-0.4", "plug-ins", nullptr));
}

}  // namespace

Error missing_operation() {
  return {message(
      "The GEGL operation {0} is not installed. Put {1} in the folder {2} and restart GIMP.",
      kOperationName, RUBBERSHEET_MODULE_FILE, operations_folder())};
}

// A filter silently drops the options that an older operation lacks.
Status check_operation() {
  if (gegl_has_operation(kOperationName) == FALSE) return missing_operation();
  const char* found = gegl_operation_get_key(kOperationName, "rubbersheet-version");
  const bool complete = std::ranges::all_of(option_table(), [](const OptionSpec& spec) {
    return gegl_operation_find_property(kOperationName, spec.name) != nullptr;
  });
  if (complete && g_strcmp0(found, version()) == 0) return Done{};
  return Error{message(
      "The GEGL operation {0} is from another version ({1}) than this plug-in ({2}). Delete "
      "old copies of {3} from {4} and from GEGL’s system folder, install Rubbersheet "
      "again, and restart GIMP.",
      kOperationName, found != nullptr ? found : "?", version(), RUBBERSHEET_MODULE_FILE,
      operations_folder())};
}

Status check_can_warp(GimpDrawable* drawable) {
  if (Status status = check_operation(); !status) return status;
  GimpItem* item = GIMP_ITEM(drawable);
  const auto name = [](GimpItem* of) { return take_string(gimp_item_get_name(of)); };
  for (GimpItem* holder = item; holder != nullptr; holder = gimp_item_get_parent(holder)) {
    if (gimp_item_get_lock_content(holder) != FALSE) {
      return Error{message("The pixels of “{0}” are locked. Unlock them in the Layers dialog.",
                           name(holder))};
    }
  }
  if (!can_take_filter(drawable)) return Done{};
  if (gimp_layer_get_lock_alpha(GIMP_LAYER(drawable)) != FALSE) {
    return Error{
        message("The alpha channel of “{0}” is locked, so its outline could not move. Unlock it in "
                "the Layers dialog.",
                name(item))};
  }
  if (gimp_layer_is_floating_sel(GIMP_LAYER(drawable)) != FALSE) {
    return Error{
        message("Anchor the floating selection, or make it a new layer, before warping it.")};
  }
  return Done{};
}

bool can_take_filter(GimpDrawable* drawable) {
  return gimp_item_is_layer(GIMP_ITEM(drawable)) != FALSE;
}

bool can_merge(GimpDrawable* drawable) { return gimp_item_is_group(GIMP_ITEM(drawable)) == FALSE; }

bool can_resize(GimpDrawable* drawable) {
  GimpItem* item = GIMP_ITEM(drawable);
  return can_take_filter(drawable) && can_merge(drawable) && gimp_item_is_text_layer(item) == FALSE;
}

}  // namespace rubbersheet
