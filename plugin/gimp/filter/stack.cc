#include "filter/stack.h"

#include <cstring>

#include "common/option_values.h"
#include "common/owned.h"
#include "editor/document.h"
#include "layer/drawable.h"
#include "layer/edits.h"
#include "layer/overhang.h"
#include "rubbersheet/message.h"

namespace rubbersheet {
namespace {

GObject* config_of(GimpDrawableFilter* filter) {
  return G_OBJECT(gimp_drawable_filter_get_config(filter));
}

// libgimp sends its own idea of the blending with every update, whatever the filter had.
void configure_filter(GimpDrawable* drawable, GimpDrawableFilter* filter, Options options,
                      const FilterAppearance& appearance) {
  if (options.points_size == size_text(rect_of(drawable)) && has_overhang(drawable))
    options.points_size.clear();
  write_options(options, config_of(filter));
  gimp_drawable_filter_set_opacity(filter, appearance.opacity);
  gimp_drawable_filter_set_blend_mode(filter, appearance.mode);
  gimp_drawable_filter_set_visible(filter, static_cast<gboolean>(appearance.visible));
}

// A new filter can only go on top, so the edited ones must be the topmost. A filter from GIMP's own
// dialog may be confined to a selection, which a recreated one would lose. We accept that loss only
// when it is the one filter being edited.
bool can_recreate(GimpDrawable* drawable, const std::map<std::size_t, FilterEdit>& edits) {
  if (edits.rbegin()->first >= edits.size()) return false;
  return edits.size() == 1 || std::ranges::all_of(edits, [&](const auto& edit) {
           return is_stored_form(options_of_filter(drawable, edit.first));
         });
}

std::string operations_folder() {
  // It replaces all of GEGL's own folders. GIMP's macOS bundle and its AppImage set it.
  if (const char* path = g_getenv("GEGL_PATH")) {
    const char* last = std::strrchr(path, G_SEARCHPATH_SEPARATOR);
    return last != nullptr ? last + 1 : path;
  }
  return take_string(g_build_filename(g_get_user_data_dir(), "gegl-0.4", "plug-ins", nullptr));
}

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

}  // namespace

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

std::vector<std::size_t> our_filter_positions(GimpDrawable* drawable) {
  const std::vector<GimpDrawableFilter*> filters = filters_of(drawable);
  std::vector<std::size_t> positions;
  for (std::size_t i = 0; i < filters.size(); ++i) {
    if (take_string(gimp_drawable_filter_get_operation_name(filters[i])) == kOperationName)
      positions.push_back(i);
  }
  return positions;
}

std::optional<std::size_t> find_our_filter(GimpDrawable* drawable) {
  const std::vector<std::size_t> positions = our_filter_positions(drawable);
  return positions.empty() ? std::nullopt : std::optional(positions.front());
}

Options options_of_filter(GimpDrawable* drawable, std::size_t position) {
  return read_options(config_of(filters_of(drawable).at(position)));
}

FilterAppearance appearance_of_filter(GimpDrawable* drawable, std::size_t position) {
  GimpDrawableFilter* filter = filters_of(drawable).at(position);
  return {take_string(gimp_drawable_filter_get_name(filter)),
          gimp_drawable_filter_get_opacity(filter), gimp_drawable_filter_get_blend_mode(filter),
          gimp_drawable_filter_get_visible(filter) != FALSE};
}

FilterAppearance default_appearance() { return {translate("Rubber Sheet Warp")}; }

Status add_filter(GimpDrawable* drawable, const Options& options,
                  const FilterAppearance& appearance, bool merge) {
  GimpDrawableFilter* filter =
      gimp_drawable_filter_new(drawable, kOperationName, appearance.name.c_str());
  if (filter == nullptr) return missing_operation();
  configure_filter(drawable, filter, options, appearance);
  (merge ? gimp_drawable_merge_filter : gimp_drawable_append_filter)(drawable, filter);
  return Done{};
}

// Updating a filter in place makes no undo step. So it is deleted and made anew, or else updated on
// a copy of the layer.
Result<GimpDrawable*> edit_filters(GimpDrawable* drawable,
                                   const std::map<std::size_t, FilterEdit>& edits) {
  if (edits.empty()) return drawable;
  if (can_recreate(drawable, edits)) {
    const std::vector<GimpDrawableFilter*> old = filters_of(drawable);
    for (const auto& [position, edit] : edits) gimp_drawable_filter_delete(old.at(position));
    for (std::size_t position = edits.size(); position-- > 0;) {
      const FilterEdit& edit = edits.at(position);
      const Status status = add_filter(drawable, edit.options, edit.appearance, false);
      if (!status) return status.error();
    }
    return drawable;
  }
  GimpDrawable* copy = GIMP_DRAWABLE(replace_by_copy(GIMP_LAYER(drawable)));
  for (const auto& [position, edit] : edits) {
    GimpDrawableFilter* filter = filters_of(copy).at(position);
    configure_filter(copy, filter, edit.options, edit.appearance);
    gimp_drawable_filter_update(filter);
  }
  // Showing a hidden filter redraws nothing by itself.
  gimp_drawable_update(copy, 0, 0, -1, -1);
  return copy;
}

}  // namespace rubbersheet
