// GIMP links a filter as: layer, filters beneath, gegl:translate, gegl:crop or gegl:nop, operation.
#include "gimp_layer.h"

#include "common/buffers.h"
#include "upstream.h"

namespace rubbersheet {
namespace {

Rect bounds_of(GeglNode* node) { return to_rect(gegl_node_get_bounding_box(node)); }

}  // namespace

std::optional<GimpLayerPlace> gimp_layer_of(GeglOperation* operation) {
  GeglNode* crop = node_before(operation->node);
  GeglNode* shift = node_before(crop);
  if ((kind_of(crop) != "gegl:crop" && kind_of(crop) != "gegl:nop") ||
      kind_of(shift) != "gegl:translate")
    return std::nullopt;
  bool in_gimp = false;
  GeglNode* first = shift;
  while (GeglNode* earlier = node_before(first)) {
    first = earlier;
    in_gimp = in_gimp || kind_of(first).starts_with("gimp:");
  }
  if (!in_gimp) return std::nullopt;

  GimpLayerPlace place{{}, {}, intersection(bounds_of(crop), bounds_of(shift))};
  gegl_node_get(shift, "x", &place.corner.x, "y", &place.corner.y, nullptr);
  if (kind_of(first) == "gimp:buffer-source-validate") {
    const Rect pixels = bounds_of(first);
    if (pixels.x == 0 && pixels.y == 0) place.size = pixels;
  }
  return place;
}

}  // namespace rubbersheet
