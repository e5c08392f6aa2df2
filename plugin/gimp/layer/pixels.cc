#include "layer/pixels.h"

#include "common/buffers.h"
#include "layer/drawable.h"

namespace rubbersheet {
namespace {

// If a child's filter reaches past a group, reading the group's buffer makes GIMP end the plug-in.
bool has_plain_buffer(GimpDrawable* drawable) {
  return gimp_item_is_group(GIMP_ITEM(drawable)) == FALSE;
}

Ref<GeglBuffer> copy_unfiltered(GimpDrawable* drawable) {
  const Ref<GeglBuffer> own(gimp_drawable_get_buffer(drawable));
  const Babl* format = gimp_drawable_is_indexed(drawable) != FALSE
                           ? babl_format_with_space("R'G'B'A u8", gegl_buffer_get_format(own.get()))
                           : gegl_buffer_get_format(own.get());
  Ref<GeglBuffer> copy(gegl_buffer_new(gegl_buffer_get_extent(own.get()), format));
  gegl_buffer_copy(own.get(), nullptr, GEGL_ABYSS_NONE, copy.get(), nullptr);
  return copy;
}

GimpImage* scratch_image_for(GimpDrawable* drawable) {
  GimpImage* image = gimp_item_get_image(GIMP_ITEM(drawable));
  GimpImage* scratch = gimp_image_new_with_precision(
      gimp_drawable_get_width(drawable), gimp_drawable_get_height(drawable),
      gimp_image_get_base_type(image) == GIMP_GRAY ? GIMP_GRAY : GIMP_RGB,
      gimp_image_get_precision(image));
  gimp_image_undo_disable(scratch);
  if (const Ref<GimpColorProfile> profile(gimp_image_get_color_profile(image)); profile) {
    gimp_image_set_color_profile(scratch, profile.get());
  }
  return scratch;
}

}  // namespace

// A drawable's buffer holds none of its filters. So the layer is copied, with them, into an image
// of its own, and what that image shows is read.
Ref<GeglBuffer> copy_pixels(GimpDrawable* drawable, std::size_t skipped,
                            const std::function<void(GimpDrawable*)>& adjust) {
  if (has_plain_buffer(drawable) && filters_of(drawable).size() <= skipped)
    return copy_unfiltered(drawable);
  GimpImage* scratch = scratch_image_for(drawable);
  GimpLayer* layer = gimp_layer_new_from_drawable(drawable, scratch);
  gimp_image_insert_layer(scratch, layer, nullptr, 0);
  gimp_item_set_lock_position(GIMP_ITEM(layer), FALSE);
  gimp_item_set_lock_visibility(GIMP_ITEM(layer), FALSE);
  gimp_item_set_visible(GIMP_ITEM(layer), TRUE);
  gimp_layer_set_offsets(layer, 0, 0);
  gimp_layer_set_opacity(layer, 100);
  gimp_layer_set_mode(layer, GIMP_LAYER_MODE_NORMAL);
  if (gimp_layer_get_mask(layer) != nullptr) gimp_layer_remove_mask(layer, GIMP_MASK_DISCARD);
  const std::vector<GimpDrawableFilter*> filters = filters_of(GIMP_DRAWABLE(layer));
  for (std::size_t i = 0; i < std::min(skipped, filters.size()); ++i)
    gimp_drawable_filter_delete(filters[i]);
  if (adjust) adjust(GIMP_DRAWABLE(layer));

  Ref<GeglBuffer> copy = copy_visible(scratch);
  gimp_image_delete(scratch);
  return copy;
}

Ref<GeglBuffer> copy_visible(GimpImage* scratch) {
  GimpLayer* shown = gimp_layer_new_from_visible(scratch, scratch, "");
  gimp_image_insert_layer(scratch, shown, nullptr, 0);
  Ref<GeglBuffer> copy = copy_unfiltered(GIMP_DRAWABLE(shown));
  gimp_image_remove_layer(scratch, shown);
  return copy;
}

Ref<GeglBuffer> unfiltered_pixels(GimpDrawable* drawable) {
  return has_plain_buffer(drawable) ? Ref<GeglBuffer>(gimp_drawable_get_buffer(drawable))
                                    : copy_pixels(drawable, SIZE_MAX);
}

Result<Features> features_of(GeglBuffer* pixels, Subject subject, const FitContext& context) {
  const BufferSource source(pixels, stored_format(gegl_buffer_get_format(pixels)), 1);
  return find_features(source, to_rect(*gegl_buffer_get_extent(pixels)), subject, context);
}

}  // namespace rubbersheet
