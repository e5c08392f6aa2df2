#include "layer/drawable.h"

#include <optional>

#include "common/owned.h"
#include "editor/errors.h"
#include "rubbersheet/placement.h"

namespace rubbersheet {
namespace {

// The name of the item or of a group around it that has this lock, which the item inherits.
template <class IsLocked>
std::optional<std::string> lock_holder(GimpItem* item, const IsLocked& is_locked) {
  for (; item != nullptr; item = gimp_item_get_parent(item)) {
    if (is_locked(item) != FALSE) return name_of(item);
  }
  return std::nullopt;
}

bool has_floating_selection(GimpItem* item) {
  GimpImage* image = gimp_item_get_image(item);
  return item == GIMP_ITEM(gimp_image_get_floating_sel(image)) ||
         item == GIMP_ITEM(gimp_image_floating_sel_attached_to(image));
}

}  // namespace

std::string name_of(gpointer item) { return take_string(gimp_item_get_name(GIMP_ITEM(item))); }

Rect rect_of(GimpDrawable* drawable) {
  return {0, 0, gimp_drawable_get_width(drawable), gimp_drawable_get_height(drawable)};
}

Point offset_of(GimpDrawable* drawable) {
  int x = 0;
  int y = 0;
  gimp_drawable_get_offsets(drawable, &x, &y);
  return {1.0 * x, 1.0 * y};
}

Rect canvas_around(GimpDrawable* drawable) {
  GimpImage* image = gimp_item_get_image(GIMP_ITEM(drawable));
  const Point offset = offset_of(drawable);
  return {-static_cast<int>(offset.x), -static_cast<int>(offset.y), gimp_image_get_width(image),
          gimp_image_get_height(image)};
}

bool owns_canvas(GimpDrawable* drawable) {
  return take_array(gimp_image_get_layers(gimp_item_get_image(GIMP_ITEM(drawable)))) ==
         std::vector{reinterpret_cast<GimpLayer*>(drawable)};
}

std::vector<GimpDrawableFilter*> filters_of(GimpDrawable* drawable) {
  return take_array(gimp_drawable_get_filters(drawable));
}

GimpDrawable* mask_of(GimpDrawable* drawable) {
  if (gimp_item_is_layer(GIMP_ITEM(drawable)) == FALSE) return nullptr;
  return GIMP_DRAWABLE(gimp_layer_get_mask(GIMP_LAYER(drawable)));
}

std::map<guint, Rect> children_of(GimpDrawable* group) {
  std::map<guint, Rect> children;
  if (gimp_item_is_group(GIMP_ITEM(group)) == FALSE) return children;
  for (GimpItem* child : take_array(gimp_item_get_children(GIMP_ITEM(group)))) {
    children[gimp_item_get_tattoo(child)] =
        moved_rect(rect_of(GIMP_DRAWABLE(child)),
                   {.shift = offset_of(GIMP_DRAWABLE(child)) - offset_of(group)});
  }
  return children;
}

bool can_take_filter(GimpDrawable* drawable) {
  return gimp_item_is_layer(GIMP_ITEM(drawable)) != FALSE;
}

bool can_merge(GimpDrawable* drawable) { return gimp_item_is_group(GIMP_ITEM(drawable)) == FALSE; }

// libgimp gives each special kind of layer a type of its own, so this holds for kinds that are
// newer than the GIMP that we were built with. In 3.2, a resize freezes a link layer and moves a
// vector layer's path.
bool can_resize(GimpDrawable* drawable) { return G_OBJECT_TYPE(drawable) == GIMP_TYPE_LAYER; }

Status check_can_change(GimpDrawable* drawable) {
  GimpItem* item = GIMP_ITEM(drawable);
  GimpItem* owner = gimp_item_is_layer_mask(item) != FALSE
                        ? GIMP_ITEM(gimp_layer_from_mask(GIMP_LAYER_MASK(item)))
                        : item;
  if (const auto name = lock_holder(owner, gimp_item_get_lock_content))
    return make_error(
        error_codes::kCannotWrite,
        message("The pixels of “{0}” are locked. Unlock them in the Layers dialog.", *name));
  if (has_floating_selection(item)) {
    return make_error(
        error_codes::kBadOption,
        message("Anchor the floating selection, or make it a new layer, before warping it."));
  }
  if (!can_take_filter(drawable)) return Done{};
  const auto locks_alpha = [](GimpItem* of) { return gimp_layer_get_lock_alpha(GIMP_LAYER(of)); };
  if (const auto name = lock_holder(item, locks_alpha)) {
    return make_error(
        error_codes::kCannotWrite,
        message("The alpha channel of “{0}” is locked, so its outline could not move. Unlock it in "
                "the Layers dialog.",
                *name));
  }
  return Done{};
}

Status check_position_free(GimpDrawable* drawable) {
  if (const auto name = lock_holder(GIMP_ITEM(drawable), gimp_item_get_lock_position)) {
    return make_error(
        error_codes::kCannotWrite,
        message("The position and size of “{0}” are locked, so it cannot be enlarged. Unlock them "
                "in the Layers dialog.",
                *name));
  }
  return Done{};
}

}  // namespace rubbersheet
