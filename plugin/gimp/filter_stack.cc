#include "filter_stack.h"

#include "common/option_values.h"
#include "common/owned.h"
#include "editor/document.h"
#include "layer_copy.h"
#include "overhang.h"
#include "requirements.h"
#include "rubbersheet/message.h"

namespace rubbersheet {
namespace {

GObject* config_of(GimpDrawableFilter* filter) {
  return G_OBJECT(gimp_drawable_filter_get_config(filter));
}

// libgimp sends its own idea of the blending with every update, whatever the filter had.
void set_up(GimpDrawable* drawable, GimpDrawableFilter* filter, Options options,
            const FilterLook& look) {
  if (options.points_size == size_text(rect_of(drawable)) && has_overhang(drawable))
    options.points_size.clear();
  write_options(options, config_of(filter));
  gimp_drawable_filter_set_opacity(filter, look.opacity);
  gimp_drawable_filter_set_blend_mode(filter, look.mode);
  gimp_drawable_filter_set_visible(filter, static_cast<gboolean>(look.visible));
}

// A new filter can only go on top. One that GIMP's own dialog made may be kept to a selection,
// which a new one would not be; that is given up only by editing it alone.
bool can_be_made_anew(GimpDrawable* drawable, const std::map<std::size_t, FilterEdit>& edits) {
  if (edits.rbegin()->first >= edits.size()) return false;
  return edits.size() == 1 || std::ranges::all_of(edits, [&](const auto& edit) {
           return is_stored_form(options_of_filter(drawable, edit.first));
         });
}

}  // namespace

Rect rect_of(GimpDrawable* drawable) {
  return {0, 0, gimp_drawable_get_width(drawable), gimp_drawable_get_height(drawable)};
}

std::vector<GimpDrawableFilter*> filters_of(GimpDrawable* drawable) {
  return take_array(gimp_drawable_get_filters(drawable));
}

std::vector<std::size_t> positions_of_ours(GimpDrawable* drawable) {
  const std::vector<GimpDrawableFilter*> filters = filters_of(drawable);
  std::vector<std::size_t> positions;
  for (std::size_t i = 0; i < filters.size(); ++i) {
    if (take_string(gimp_drawable_filter_get_operation_name(filters[i])) == kOperationName)
      positions.push_back(i);
  }
  return positions;
}

std::optional<std::size_t> find_our_filter(GimpDrawable* drawable) {
  const std::vector<std::size_t> positions = positions_of_ours(drawable);
  return positions.empty() ? std::nullopt : std::optional(positions.front());
}

Options options_of_filter(GimpDrawable* drawable, std::size_t position) {
  return read_options(config_of(filters_of(drawable).at(position)));
}

FilterLook look_of_filter(GimpDrawable* drawable, std::size_t position) {
  GimpDrawableFilter* filter = filters_of(drawable).at(position);
  return {take_string(gimp_drawable_filter_get_name(filter)),
          gimp_drawable_filter_get_opacity(filter), gimp_drawable_filter_get_blend_mode(filter),
          gimp_drawable_filter_get_visible(filter) != FALSE};
}

FilterLook plain_look() { return {translate("Rubber Sheet Warp")}; }

Status add_filter(GimpDrawable* drawable, const Options& options, const FilterLook& look,
                  bool merge) {
  GimpDrawableFilter* filter =
      gimp_drawable_filter_new(drawable, kOperationName, look.name.c_str());
  if (filter == nullptr) return missing_operation();
  set_up(drawable, filter, options, look);
  (merge ? gimp_drawable_merge_filter : gimp_drawable_append_filter)(drawable, filter);
  return Done{};
}

// Updating a filter in place makes no undo step. So it is deleted and made anew, or else updated on
// a copy of the layer.
Result<GimpDrawable*> edit_filters(GimpDrawable* drawable,
                                   const std::map<std::size_t, FilterEdit>& edits) {
  if (edits.empty()) return drawable;
  if (can_be_made_anew(drawable, edits)) {
    const std::vector<GimpDrawableFilter*> old = filters_of(drawable);
    for (const auto& [position, edit] : edits) gimp_drawable_filter_delete(old.at(position));
    for (std::size_t position = edits.size(); position-- > 0;) {
      const FilterEdit& edit = edits.at(position);
      const Status status = add_filter(drawable, edit.options, edit.look, false);
      if (!status) return status.error();
    }
    return drawable;
  }
  GimpDrawable* copy = GIMP_DRAWABLE(replace_by_copy(GIMP_LAYER(drawable)));
  for (const auto& [position, edit] : edits) {
    GimpDrawableFilter* filter = filters_of(copy).at(position);
    set_up(copy, filter, edit.options, edit.look);
    gimp_drawable_filter_update(filter);
  }
  // Showing a hidden filter redraws nothing by itself.
  gimp_drawable_update(copy, 0, 0, -1, -1);
  return copy;
}

}  // namespace rubbersheet
