#include "canvas_crop.h"

#include "layer_context.h"

namespace rubbersheet {

bool owns_canvas(GimpDrawable* drawable) {
  return take_array(gimp_image_get_layers(gimp_item_get_image(GIMP_ITEM(drawable)))) ==
         std::vector{reinterpret_cast<GimpLayer*>(drawable)};
}

bool is_cropped_to(GimpDrawable* layer, const LayerWarp& warp) {
  const Rect own = rect_of(layer);
  const Result<Reopened> reopened = from_stored(warp.options, own);
  if (!reopened || reopened->document.options.extent != Extent::custom) return false;
  const Options& o = reopened->document.options;
  const Rect canvas = canvas_around(layer);
  // Scaling the image rounds the two apart.
  constexpr int kSlack = 2;
  return hull(canvas, own) == own &&
         std::max({std::abs(o.x - canvas.x), std::abs(o.y - canvas.y),
                   std::abs(o.width - canvas.width), std::abs(o.height - canvas.height)}) <= kSlack;
}

void set_canvas(GimpDrawable* layer, const Rect& rect) {
  const Rect canvas = canvas_around(layer);
  if (rect == canvas) return;
  gimp_image_resize(gimp_item_get_image(GIMP_ITEM(layer)), rect.width, rect.height,
                    canvas.x - rect.x, canvas.y - rect.y);
}

}  // namespace rubbersheet
