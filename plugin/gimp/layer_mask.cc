#include "layer_mask.h"

#include "common/buffers.h"
#include "editor/document.h"
#include "filter_stack.h"

namespace rubbersheet {
namespace {

// The layer's alpha draws the warped outline, so the mask need only go on past it.
Status merge_into_mask(GimpDrawable* mask, const Document& document) {
  Options options = to_merged(document, rect_of(mask));
  options.extent = Extent::input;
  options.render = Render::image;
  if (options.abyss_policy != Abyss::loop) options.abyss_policy = Abyss::clamp;
  return add_filter(mask, options, plain_look(), true);
}

}  // namespace

GimpDrawable* mask_of(GimpDrawable* drawable) {
  if (gimp_item_is_layer(GIMP_ITEM(drawable)) == FALSE) return nullptr;
  return GIMP_DRAWABLE(gimp_layer_get_mask(GIMP_LAYER(drawable)));
}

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

Status move_mask(GimpDrawable* mask, const std::optional<Options>& from, const Options& to) {
  const Rect layer = rect_of(mask);
  const Result<Reopened> next = from_stored(to, layer);
  if (!next) return next.error();
  if (from) {
    const Result<Reopened> last = from_stored(*from, layer);
    if (!last) return last.error();
    if (is_same_warp(last->document, next->document)) return Done{};
    if (Status status = merge_into_mask(mask, inverse_document(last->document, layer)); !status)
      return status;
  }
  return merge_into_mask(mask, next->document);
}

}  // namespace rubbersheet
