#include "layer/edits.h"

#include <algorithm>
#include <optional>

#include "common/buffers.h"
#include "common/owned.h"
#include "editor/errors.h"
#include "layer/drawable.h"

namespace rubbersheet {
namespace {

// Adding or removing a channel changes which layers or channels are selected.
template <class Change>
void keeping_selected_items(GimpImage* image, const Change& change) {
  const Owned<GimpLayer*> layers(gimp_image_get_selected_layers(image));
  const Owned<GimpChannel*> channels(gimp_image_get_selected_channels(image));
  change();
  if (channels && *channels != nullptr) {
    gimp_image_set_selected_channels(image, const_cast<const GimpChannel**>(channels.get()));
  } else if (layers) {
    gimp_image_set_selected_layers(image, const_cast<const GimpLayer**>(layers.get()));
  }
}

// GIMP pads the mask of an enlarged layer with black. This repeats the edge of `old_part` instead.
void extend_mask(GimpDrawable* mask, const Rect& old_part) {
  const Rect all = rect_of(mask);
  {
    const GeglRectangle old_rect = to_gegl(old_part);
    const Ref<GeglBuffer> pixels(gimp_drawable_get_buffer(mask));
    const Ref<GeglBuffer> old(gegl_buffer_create_sub_buffer(pixels.get(), &old_rect));
    const Ref<GeglBuffer> shadow(gimp_drawable_get_shadow_buffer(mask));
    const Babl* format = gimp_drawable_get_format(mask);
    constexpr int kRows = 128;
    std::vector<std::byte> strip(static_cast<std::size_t>(all.width) * kRows *
                                 babl_format_get_bytes_per_pixel(format));
    for (int y = 0; y < all.height; y += kRows) {
      const GeglRectangle rows{0, y, all.width, std::min(kRows, all.height - y)};
      gegl_buffer_get(old.get(), &rows, 1, format, strip.data(), GEGL_AUTO_ROWSTRIDE,
                      GEGL_ABYSS_CLAMP);
      gegl_buffer_set(shadow.get(), &rows, 0, format, strip.data(), GEGL_AUTO_ROWSTRIDE);
    }
    gegl_buffer_flush(shadow.get());
  }
  gimp_drawable_merge_shadow(mask, TRUE);
  gimp_drawable_update(mask, 0, 0, all.width, all.height);
}

struct ItemIdentity {
  explicit ItemIdentity(gpointer item)
      : name(name_of(item)), tattoo(gimp_item_get_tattoo(GIMP_ITEM(item))) {}

  // A text layer that is renamed stops naming itself after its text.
  void give_to(gpointer item) const {
    if (name_of(item) != name) gimp_item_set_name(GIMP_ITEM(item), name.c_str());
    gimp_item_set_tattoo(GIMP_ITEM(item), tattoo);
  }

  std::string name;
  guint tattoo;
};

void insert_above(GimpLayer* present, GimpLayer* added) {
  GimpItem* item = GIMP_ITEM(present);
  GimpImage* image = gimp_item_get_image(item);
  gimp_image_insert_layer(image, added, GIMP_LAYER(gimp_item_get_parent(item)),
                          gimp_image_get_item_position(image, item));
}

// Redo could not remove a layer whose filters undo had dropped, so they go before it is inserted.
void strip_filters(GimpItem* item) {
  for (GimpDrawableFilter* filter : filters_of(GIMP_DRAWABLE(item)))
    gimp_drawable_filter_delete(filter);
  if (gimp_item_is_group(item) != FALSE)
    std::ranges::for_each(take_array(gimp_item_get_children(item)), strip_filters);
}

// The copied children go last, so that the group never shrinks, which would crop its mask.
void swap_groups(GimpImage* image, GimpLayer* group, GimpLayer* copy) {
  const std::vector<GimpItem*> copied = take_array(gimp_item_get_children(GIMP_ITEM(copy)));
  std::ranges::for_each(copied, strip_filters);
  insert_above(group, copy);
  int position = 0;
  for (GimpItem* child : take_array(gimp_item_get_children(GIMP_ITEM(group))))
    gimp_image_reorder_item(image, child, GIMP_ITEM(copy), position++);
  for (GimpItem* child : copied) gimp_image_remove_layer(image, GIMP_LAYER(child));
  gimp_image_remove_layer(image, group);
}

// The layer goes first, so that its name is free. Meanwhile a blank one holds its place, and the
// size of the groups around it.
void swap_layers(GimpImage* image, GimpLayer* layer, GimpLayer* copy) {
  GimpDrawable* drawable = GIMP_DRAWABLE(layer);
  GimpLayer* blank = gimp_layer_new(
      image, "", gimp_drawable_get_width(drawable), gimp_drawable_get_height(drawable),
      gimp_drawable_type_with_alpha(drawable), 0, GIMP_LAYER_MODE_NORMAL);
  int x = 0;
  int y = 0;
  gimp_drawable_get_offsets(drawable, &x, &y);
  gimp_layer_set_offsets(blank, x, y);
  insert_above(layer, blank);
  gimp_image_remove_layer(image, layer);
  insert_above(blank, copy);
  gimp_image_remove_layer(image, blank);
}

}  // namespace

SelectionSetAside::SelectionSetAside(GimpImage* image) : image_(image) {
  if (gimp_selection_is_empty(image_) != FALSE) return;
  keeping_selected_items(image_, [&] { saved_ = gimp_selection_save(image_); });
  gimp_selection_none(image_);
}

SelectionSetAside::~SelectionSetAside() {
  if (saved_ == nullptr) return;
  gimp_context_push();
  gimp_context_set_feather(FALSE);
  gimp_image_select_item(image_, GIMP_CHANNEL_OP_REPLACE, GIMP_ITEM(saved_));
  gimp_context_pop();
  keeping_selected_items(image_, [&] { gimp_image_remove_channel(image_, saved_); });
}

SelectedLayersKept::SelectedLayersKept(GimpImage* image)
    : image_(image), channels_(take_array(gimp_image_get_selected_channels(image))) {
  for (GimpLayer* layer : take_array(gimp_image_get_selected_layers(image_)))
    tattoos_.push_back(gimp_item_get_tattoo(GIMP_ITEM(layer)));
  // The destructor must not throw, so the room for its lists and their closing nulls is taken now.
  channels_.reserve(channels_.size() + 1);
  layers_.reserve(tattoos_.size() + 1);
}

SelectedLayersKept::~SelectedLayersKept() {
  if (!channels_.empty()) {
    channels_.push_back(nullptr);
    gimp_image_set_selected_channels(image_, const_cast<const GimpChannel**>(channels_.data()));
  }
  if (tattoos_.empty()) return;
  for (const guint tattoo : tattoos_) {
    if (const GimpLayer* layer = gimp_image_get_layer_by_tattoo(image_, tattoo))
      layers_.push_back(layer);
  }
  layers_.push_back(nullptr);
  gimp_image_set_selected_layers(image_, layers_.data());
}

GimpLayer* replace_by_copy(GimpLayer* layer) {
  const ItemIdentity identity(layer);
  std::optional<ItemIdentity> of_mask;
  if (GimpLayerMask* mask = gimp_layer_get_mask(layer)) of_mask.emplace(mask);
  GimpLayer* copy = gimp_layer_copy(layer);
  (gimp_item_is_group(GIMP_ITEM(layer)) != FALSE ? swap_groups : swap_layers)(
      gimp_item_get_image(GIMP_ITEM(layer)), layer, copy);
  identity.give_to(copy);
  if (of_mask) of_mask->give_to(gimp_layer_get_mask(copy));
  return copy;
}

Status grow_layer(GimpDrawable* layer, const Rect& to) {
  const Rect from = rect_of(layer);
  if (to == from) return Done{};
  if (gimp_layer_resize(GIMP_LAYER(layer), to.width, to.height, -to.x, -to.y) == FALSE) {
    return make_error(error_codes::kTooLarge,
                      message("GIMP could not enlarge the layer to {0} × {1} pixels. {2}", to.width,
                              to.height, gimp_pdb_get_last_error(gimp_get_pdb())));
  }
  if (GimpDrawable* mask = mask_of(layer))
    extend_mask(mask, {-to.x, -to.y, from.width, from.height});
  return Done{};
}

void set_canvas(GimpDrawable* layer, const Rect& rect) {
  const Rect canvas = canvas_around(layer);
  if (rect == canvas) return;
  gimp_image_resize(gimp_item_get_image(GIMP_ITEM(layer)), rect.width, rect.height,
                    canvas.x - rect.x, canvas.y - rect.y);
}

}  // namespace rubbersheet
