#include "layer/selection.h"

#include "common/owned.h"
#include "editor/errors.h"
#include "layer/drawable.h"
#include "rubbersheet/region.h"

namespace rubbersheet {

Result<std::string> selected_region(GimpDrawable* drawable) {
  GimpImage* image = gimp_item_get_image(GIMP_ITEM(drawable));
  gboolean any = FALSE;
  int left = 0;
  int top = 0;
  int right = 0;
  int bottom = 0;
  gimp_selection_bounds(image, &any, &left, &top, &right, &bottom);
  if (any == FALSE) return std::string();

  const GeglRectangle bounds{left, top, right - left, bottom - top};
  const Rect canvas = canvas_around(drawable);
  const Rect rect{left + canvas.x, top + canvas.y, bounds.width, bounds.height};
  std::vector<std::uint8_t> mask(std::size_t{1} * rect.width * rect.height);
  const Ref<GeglBuffer> pixels(
      gimp_drawable_get_buffer(GIMP_DRAWABLE(gimp_image_get_selection(image))));
  gegl_buffer_get(pixels.get(), &bounds, 1, babl_format("Y u8"), mask.data(), GEGL_AUTO_ROWSTRIDE,
                  GEGL_ABYSS_NONE);

  const auto is_selected = [](std::uint8_t value) { return value >= 128; };
  if (rect == canvas && std::ranges::all_of(mask, is_selected)) return std::string();
  const Rect shared = intersection(rect, rect_of(drawable));
  for (int y = shared.y; y < shared.bottom(); ++y) {
    const std::size_t start = std::size_t{1} * (y - rect.y) * rect.width + (shared.x - rect.x);
    if (std::ranges::any_of(std::span(mask).subspan(start, shared.width), is_selected))
      return region_of_mask(mask, rect);
  }
  return make_error(
      error_codes::kBadOption,
      message("No part of this layer is selected, or none by at least half. Select the part that "
              "should move, or select nothing."));
}

}  // namespace rubbersheet
