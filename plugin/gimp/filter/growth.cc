#include "filter/growth.h"

#include "common/buffers.h"
#include "common/owned.h"
#include "layer/drawable.h"

namespace rubbersheet {
namespace {

Rect painted_part(GimpDrawable* layer) {
  const Rect all = rect_of(layer);
  const Ref<GeglBuffer> pixels(gimp_drawable_get_buffer(layer));
  const BufferSource source(pixels.get(), working_format(nullptr), 1);
  std::vector<std::array<float, 4>> row(all.width);
  const auto shows = [](const std::array<float, 4>& pixel) { return pixel[3] > 0; };
  Rect painted;
  for (int y = 0; y < all.height; ++y) {
    source.read({0, y, all.width, 1}, row.front().data(), all.width);
    const auto first = std::ranges::find_if(row, shows);
    const auto last = std::find_if(row.rbegin(), row.rend(), shows).base();
    painted = hull(painted,
                   {static_cast<int>(first - row.begin()), y, static_cast<int>(last - first), 1});
  }
  return painted;
}

// The part of the layer for whose warp there has to be room.
Rect part_to_hold(GimpDrawable* layer, const Options& options, const WarpNote* replaced,
                  bool only_painted) {
  const Rect all = rect_of(layer);
  const bool has_margin = replaced != nullptr && replaced->before_growth;
  const bool skips_empty = only_painted && can_resize(layer) && options.abyss_policy == Abyss::none;
  if (options.extent != Extent::fit || !(has_margin || skips_empty)) return all;
  const Rect p = painted_part(layer);
  const Rect own = has_margin ? hull(*replaced->before_growth, p) : all;
  // The widest sampler spreads a pixel this far.
  constexpr int kSpread = 3;
  const Rect spread{p.x - kSpread, p.y - kSpread, p.width + 2 * kSpread, p.height + 2 * kSpread};
  return skips_empty ? intersection(own, spread) : own;
}

}  // namespace

Result<LayerGrowth> plan_growth(GimpDrawable* drawable, const Warp& warp, const Options& options,
                                const WarpNote* replaced, bool only_painted) {
  const Rect layer = rect_of(drawable);
  const Result<OutputExtent> output =
      output_extent(warp, options, part_to_hold(drawable, options, replaced, only_painted));
  if (!output) return output.error();
  const LayerGrowth growth{*output, can_resize(drawable) ? hull(layer, output->rect) : layer};
  if (growth.layer == layer) return growth;
  if (const Status status = check_position_free(drawable); !status) return status.error();
  return growth;
}

void fix_extent(Options& options, const LayerGrowth& growth) {
  const Rect& output = growth.output.rect;
  const Rect& layer = growth.layer;
  const bool whole_layer =
      options.extent == Extent::fit ? hull(output, layer) == layer : output == layer;
  const Rect custom =
      whole_layer ? Rect{}
                  : Rect{output.x - layer.x, output.y - layer.y, output.width, output.height};
  options.extent = whole_layer ? Extent::input : Extent::custom;
  options.x = custom.x;
  options.y = custom.y;
  options.width = custom.width;
  options.height = custom.height;
}

}  // namespace rubbersheet
