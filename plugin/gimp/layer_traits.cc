#include "layer_traits.h"

#include "common/buffers.h"
#include "layer_context.h"
#include "layer_pixels.h"
#include "paths.h"
#include "requirements.h"

namespace rubbersheet {
namespace {

// A photograph stays one with a rounded corner, or a speck erased at its edge.
bool has_solid_border(GeglBuffer* pixels) {
  constexpr double kLeastShare = 0.9;
  const Rect all = to_rect(*gegl_buffer_get_extent(pixels));
  const BufferSource source(pixels, working_format(nullptr), 1);
  double solid = 0;
  for (const Rect& edge : {Rect{0, 0, all.width, 1}, Rect{0, all.height - 1, all.width, 1},
                           Rect{0, 0, 1, all.height}, Rect{all.width - 1, 0, 1, all.height}}) {
    std::vector<std::array<float, 4>> line(std::size_t{1} * edge.width * edge.height);
    source.read(edge, line.front().data(), edge.width);
    solid += std::ranges::count_if(line, [](const auto& pixel) { return pixel[3] > 0.5F; });
  }
  return solid >= kLeastShare * 2 * (all.width + all.height);
}

bool is_patch(GimpDrawable* layer) {
  const Rect own = rect_of(layer);
  return gimp_drawable_has_alpha(layer) != FALSE && hull(own, canvas_around(layer)) != own &&
         !neighbours_of(layer).below.empty();
}

}  // namespace

LayerTraits traits_of(GimpDrawable* drawable, std::size_t skipped) {
  if (!can_take_filter(drawable)) return {rect_of(drawable), false, false, false};
  const auto pixels = [&] {
    return filters_of(drawable).size() <= skipped ? unfiltered_pixels(drawable)
                                                  : copy_pixels(drawable, skipped);
  };
  return {rect_of(drawable), is_patch(drawable) || !has_solid_border(pixels().get()),
          !can_resize(drawable) || static_cast<bool>(check_position_free(drawable))};
}

}  // namespace rubbersheet
