#include "filter.h"

#include "common/option_values.h"
#include "common/owned.h"
#include "editor/analysis.h"
#include "image_guards.h"
#include "paths.h"
#include "requirements.h"
#include "rubbersheet/inspect.h"

namespace rubbersheet {
namespace {

std::vector<GimpDrawableFilter*> filters_of(GimpDrawable* drawable) {
  return take_array(gimp_drawable_get_filters(drawable));
}

GObject* config_of(GimpDrawableFilter* filter) {
  return G_OBJECT(gimp_drawable_filter_get_config(filter));
}

// libgimp sends its own idea of these with every update, whatever the filter had.
void copy_blending(GimpDrawableFilter* from, GimpDrawableFilter* to) {
  gimp_drawable_filter_set_opacity(to, gimp_drawable_filter_get_opacity(from));
  gimp_drawable_filter_set_blend_mode(to, gimp_drawable_filter_get_blend_mode(from));
}

// Updating a filter in place makes no undo step, and a new filter can only go on top. So one that
// lies under others is updated on a copy of the layer, which then takes the layer's place.
void replace_buried_filter(GimpDrawable* drawable, std::size_t position, const Options& options) {
  GimpItem* item = GIMP_ITEM(drawable);
  GimpImage* image = gimp_item_get_image(item);
  const std::string name = take_string(gimp_item_get_name(item));
  const guint tattoo = gimp_item_get_tattoo(item);
  GimpLayer* copy = gimp_layer_copy(GIMP_LAYER(drawable));
  gimp_image_insert_layer(image, copy, GIMP_LAYER(gimp_item_get_parent(item)),
                          gimp_image_get_item_position(image, item));
  GimpDrawableFilter* filter = filters_of(GIMP_DRAWABLE(copy)).at(position);
  copy_blending(filter, filter);
  write_options(options, config_of(filter));
  gimp_drawable_filter_update(filter);
  gimp_image_remove_layer(image, GIMP_LAYER(drawable));
  gimp_item_set_name(GIMP_ITEM(copy), name.c_str());
  gimp_item_set_tattoo(GIMP_ITEM(copy), tattoo);
  std::array<const GimpLayer*, 2> selected{copy, nullptr};
  gimp_image_set_selected_layers(image, selected.data());
}

Status put_filter(GimpDrawable* drawable, const WarpRequest& request, const Options& options) {
  const std::optional<std::size_t> position =
      request.new_filter ? std::nullopt : find_our_filter(drawable);
  if (position > 0U && !request.merge) {
    replace_buried_filter(drawable, *position, options);
    return Done{};
  }
  GimpDrawableFilter* filter =
      gimp_drawable_filter_new(drawable, kOperationName, translate("Rubber Sheet Warp"));
  if (filter == nullptr) return missing_operation();
  write_options(options, config_of(filter));
  if (position) {
    GimpDrawableFilter* old = filters_of(drawable)[*position];
    copy_blending(old, filter);
    gimp_drawable_filter_delete(old);
  }
  (request.merge ? gimp_drawable_merge_filter : gimp_drawable_append_filter)(drawable, filter);
  return Done{};
}

// A filter can reach past its layer, but GIMP 3.0 loses what lies to the left when it is merged.
// So the layer itself is enlarged where that is possible.
Rect layer_to_hold(GimpDrawable* drawable, const Rect& output) {
  return can_resize(drawable) ? hull(rect_of(drawable), output) : rect_of(drawable);
}

// The output's rectangle, in terms that do not depend on the input's extent.
void fix_extent(Options& options, const Rect& output, const Rect& layer) {
  const bool whole_layer =
      options.extent == Extent::fit ? hull(output, layer) == layer : output == layer;
  const Rect custom =
      whole_layer ? Rect{}
                  : Rect{output.x - layer.x, output.y - layer.y, output.width, output.height};
  options.extent = whole_layer ? Extent::input : Extent::custom;
  options.x = custom.x;
  options.y = custom.y;
  options.width = custom.width;
  options.height = custom.height;
}

}  // namespace

Rect rect_of(GimpDrawable* drawable) {
  return {0, 0, gimp_drawable_get_width(drawable), gimp_drawable_get_height(drawable)};
}

std::optional<std::size_t> find_our_filter(GimpDrawable* drawable) {
  const std::vector<GimpDrawableFilter*> filters = filters_of(drawable);
  for (std::size_t i = 0; i < filters.size(); ++i) {
    if (take_string(gimp_drawable_filter_get_operation_name(filters[i])) == kOperationName)
      return i;
  }
  return std::nullopt;
}

Options options_of_filter(GimpDrawable* drawable, std::size_t position) {
  return read_options(config_of(filters_of(drawable).at(position)));
}

std::size_t filters_not_beneath(GimpDrawable* drawable, const WarpRequest& request) {
  if (request.merge) return filters_of(drawable).size();  // GIMP merges under all the others.
  const std::optional<std::size_t> position =
      request.new_filter ? std::nullopt : find_our_filter(drawable);
  return position ? *position + 1 : 0;
}

Status check_request(GimpDrawable* drawable, const WarpRequest& request, const Warp& warp) {
  if (request.merge && !can_merge(drawable)) {
    return Error{
        message("A filter cannot be merged into a layer group. Turn off “Merge filter”, or merge "
                "the group first.")};
  }
  const Result<OutputExtent> extent =
      output_extent(warp, request.document.options, rect_of(drawable));
  if (!extent) return extent.error();
  GimpItem* item = GIMP_ITEM(drawable);
  if (layer_to_hold(drawable, extent->rect) != rect_of(drawable) &&
      gimp_item_get_lock_position(item) != FALSE) {
    return Error{
        message("The position and size of “{0}” are locked, so it cannot be enlarged. Unlock them "
                "in the Layers dialog.",
                take_string(gimp_item_get_name(item)))};
  }
  return Done{};
}

Result<std::vector<std::string>> apply_warp(GimpDrawable* drawable, WarpRequest request) {
  if (!can_take_filter(drawable)) {
    request.merge = true;
    request.document.options.extent = Extent::input;
  }
  // The operation can only log its complaints, so they are found here first.
  const Rect layer = rect_of(drawable);
  const Result<Warp> warp = fit(request.document.pairs, request.document.options, {.input = layer});
  if (!warp) return warp.error();
  if (const Status status = check_request(drawable, request, *warp); !status) return status.error();
  const Result<OutputExtent> extent = output_extent(*warp, request.document.options, layer);
  request.document.options = with_chosen_model(request.document.options, *warp);
  const Rect grown = layer_to_hold(drawable, extent->rect);
  Options stored = to_stored(for_enlarged_layer(request.document, layer, grown),
                             {0, 0, grown.width, grown.height});
  fix_extent(stored, extent->rect, grown);

  GimpImage* image = gimp_item_get_image(GIMP_ITEM(drawable));
  const UndoGroup undo(image);
  const SelectionSetAside selection(image);
  if (request.write_paths) write_paths(drawable, request.document.pairs);
  // GIMP ignores "needs-alpha" for a plug-in's filter, and uncovered areas would turn black.
  if (can_take_filter(drawable) && gimp_drawable_has_alpha(drawable) == FALSE)
    gimp_layer_add_alpha(GIMP_LAYER(drawable));
  if (grown != layer)
    gimp_layer_resize(GIMP_LAYER(drawable), grown.width, grown.height, -grown.x, -grown.y);
  if (const Status status = put_filter(drawable, request, stored); !status) return status.error();

  std::vector<std::string> notices = warp->notices();
  if (!extent->notice.empty()) notices.push_back(extent->notice);
  return notices;
}

}  // namespace rubbersheet
