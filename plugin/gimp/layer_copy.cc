#include "layer_copy.h"

#include <algorithm>
#include <optional>

#include "common/owned.h"

namespace rubbersheet {
namespace {

struct ItemIdentity {
  explicit ItemIdentity(gpointer item)
      : name(take_string(gimp_item_get_name(GIMP_ITEM(item)))),
        tattoo(gimp_item_get_tattoo(GIMP_ITEM(item))) {}

  // A text layer that is renamed stops naming itself after its text.
  void give_to(gpointer item) const {
    if (take_string(gimp_item_get_name(GIMP_ITEM(item))) != name)
      gimp_item_set_name(GIMP_ITEM(item), name.c_str());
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
  for (GimpDrawableFilter* filter : take_array(gimp_drawable_get_filters(GIMP_DRAWABLE(item))))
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

}  // namespace rubbersheet
