#include "layer/neighbours.h"

#include <ranges>
#include <span>

#include "layer/pixels.h"

namespace rubbersheet {
namespace {

std::vector<GimpItem*> items_in(GimpImage* image, GimpItem* group) {
  return take_array(group != nullptr ? gimp_item_get_children(group)
                                     : reinterpret_cast<GimpItem**>(gimp_image_get_layers(image)));
}

// The item that has the same place in a duplicate of its image.
GimpItem* counterpart_in(GimpImage* duplicate, GimpItem* item) {
  if (item == nullptr) return nullptr;
  return items_in(duplicate, counterpart_in(duplicate, gimp_item_get_parent(item)))
      .at(gimp_image_get_item_position(gimp_item_get_image(item), item));
}

void set_layers_visible(std::span<GimpLayer* const> layers, bool visible) {
  for (GimpLayer* layer : layers) {
    gimp_item_set_lock_visibility(GIMP_ITEM(layer), FALSE);
    gimp_item_set_visible(GIMP_ITEM(layer), static_cast<gboolean>(visible));
  }
}

Ref<GeglBuffer> flattened(GimpImage* scratch, std::span<GimpLayer* const> layers) {
  set_layers_visible(layers, true);
  Ref<GeglBuffer> pixels = copy_visible(scratch);
  set_layers_visible(layers, false);
  return pixels;
}

bool has_normal_mode(GimpLayer* layer) {
  const GimpLayerMode mode = gimp_layer_get_mode(layer);
  return mode == GIMP_LAYER_MODE_NORMAL || mode == GIMP_LAYER_MODE_NORMAL_LEGACY ||
         mode == GIMP_LAYER_MODE_PASS_THROUGH;
}

}  // namespace

LayerNeighbours neighbours_of(GimpDrawable* drawable) {
  LayerNeighbours neighbours;
  if (gimp_item_is_layer(GIMP_ITEM(drawable)) == FALSE) return neighbours;
  for (GimpItem* item = GIMP_ITEM(drawable); item != nullptr; item = gimp_item_get_parent(item)) {
    const std::vector<GimpItem*> siblings =
        items_in(gimp_item_get_image(item), gimp_item_get_parent(item));
    const auto own = std::ranges::find(siblings, item);
    if (own == siblings.end()) break;
    const auto add = [](std::vector<GimpLayer*>& layers, const auto& first, const auto& last) {
      for (GimpItem* sibling : std::ranges::subrange(first, last)) {
        if (gimp_item_get_visible(sibling) != FALSE) layers.push_back(GIMP_LAYER(sibling));
      }
    };
    add(neighbours.above, std::reverse_iterator(own), siblings.rend());
    add(neighbours.below, own + 1, siblings.end());
  }
  return neighbours;
}

LayerContext context_of(GimpDrawable* layer) {
  // Each flattening takes a pass over the canvas. Layers beyond this many are flattened together,
  // as if their mode were Normal.
  constexpr std::size_t kMostFlattenings = 6;
  GimpImage* scratch = gimp_image_duplicate(gimp_item_get_image(GIMP_ITEM(layer)));
  gimp_image_undo_disable(scratch);
  for (GimpChannel* channel : take_array(gimp_image_get_channels(scratch)))
    gimp_image_remove_channel(scratch, channel);
  GimpLayer* own = GIMP_LAYER(counterpart_in(scratch, GIMP_ITEM(layer)));
  const LayerNeighbours neighbours = neighbours_of(GIMP_DRAWABLE(own));
  set_layers_visible({&own, 1}, false);
  set_layers_visible(neighbours.above, false);

  LayerContext context;
  if (!neighbours.below.empty()) context.below = flattened(scratch, neighbours.below);
  for (std::span<GimpLayer* const> rest = neighbours.above; !rest.empty();) {
    GimpLayerMode mode = GIMP_LAYER_MODE_NORMAL;
    std::size_t count = std::ranges::find_if_not(rest, has_normal_mode) - rest.begin();
    if (context.above.size() + 1 == kMostFlattenings) {
      count = rest.size();
    } else if (count == 0) {
      count = 1;
      mode = gimp_layer_get_mode(rest[0]);
      gimp_layer_set_mode(rest[0], GIMP_LAYER_MODE_NORMAL);
    }
    context.above.push_back({flattened(scratch, rest.first(count)), mode});
    rest = rest.subspan(count);
  }
  gimp_image_delete(scratch);
  return context;
}

}  // namespace rubbersheet
