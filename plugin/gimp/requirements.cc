#include "requirements.h"

#include <cstring>

#include "common/option_values.h"
#include "common/owned.h"
#include "rubbersheet/message.h"

namespace rubbersheet {
namespace {

std::string operations_folder() {
  // It replaces all of GEGL's own folders. GIMP's macOS bundle and its AppImage set it.
  if (const char* path = g_getenv("GEGL_PATH")) {
    const char* last = std::strrchr(path, G_SEARCHPATH_SEPARATOR);
    return last != nullptr ? last + 1 : path;
  }
  return take_string(g_build_filename(g_get_user_data_dir(), "gegl-0.4", "plug-ins", nullptr));
}

// The name of the item or of a group around it that has this lock, which the item inherits.
template <class IsLocked>
std::optional<std::string> lock_holder(GimpItem* item, const IsLocked& is_locked) {
  for (; item != nullptr; item = gimp_item_get_parent(item)) {
    if (is_locked(item) != FALSE) return take_string(gimp_item_get_name(item));
  }
  return std::nullopt;
}

bool has_floating_selection(GimpItem* item) {
  GimpImage* image = gimp_item_get_image(item);
  return item == GIMP_ITEM(gimp_image_get_floating_sel(image)) ||
         item == GIMP_ITEM(gimp_image_floating_sel_attached_to(image));
}

}  // namespace

Error missing_operation() {
  if (g_getenv("APPIMAGE") != nullptr && g_getenv("GEGL_PATH") != nullptr) {
    return {message(
        "The GEGL operation {0} is not installed, and this AppImage loads none from outside "
        "itself. "
        "Unpack the AppImage with --appimage-extract, install Rubbersheet with “install --appimage "
        "squashfs-root”, and start squashfs-root/AppRun.",
        kOperationName)};
  }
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
  GimpItem* owner = gimp_item_is_layer_mask(item) != FALSE
                        ? GIMP_ITEM(gimp_layer_from_mask(GIMP_LAYER_MASK(item)))
                        : item;
  if (const auto name = lock_holder(owner, gimp_item_get_lock_content))
    return Error{
        message("The pixels of “{0}” are locked. Unlock them in the Layers dialog.", *name)};
  if (has_floating_selection(item)) {
    return Error{
        message("Anchor the floating selection, or make it a new layer, before warping it.")};
  }
  if (!can_take_filter(drawable)) return Done{};
  const auto locks_alpha = [](GimpItem* of) { return gimp_layer_get_lock_alpha(GIMP_LAYER(of)); };
  if (const auto name = lock_holder(item, locks_alpha)) {
    return Error{
        message("The alpha channel of “{0}” is locked, so its outline could not move. Unlock it in "
                "the Layers dialog.",
                *name)};
  }
  return Done{};
}

Status check_position_free(GimpDrawable* drawable) {
  if (const auto name = lock_holder(GIMP_ITEM(drawable), gimp_item_get_lock_position)) {
    return Error{
        message("The position and size of “{0}” are locked, so it cannot be enlarged. Unlock them "
                "in the Layers dialog.",
                *name)};
  }
  return Done{};
}

bool can_take_filter(GimpDrawable* drawable) {
  return gimp_item_is_layer(GIMP_ITEM(drawable)) != FALSE;
}

bool can_merge(GimpDrawable* drawable) { return gimp_item_is_group(GIMP_ITEM(drawable)) == FALSE; }

// libgimp gives each special kind of layer a type of its own, so this holds for kinds that are
// newer than the GIMP that we were built with. In 3.2, a resize freezes a link layer and moves a
// vector layer's path.
bool can_resize(GimpDrawable* drawable) { return G_OBJECT_TYPE(drawable) == GIMP_TYPE_LAYER; }

}  // namespace rubbersheet
