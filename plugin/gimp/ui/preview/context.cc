#include "ui/preview/context.h"

#include "common/buffers.h"
#include "common/owned.h"
#include "editor/document.h"
#include "filter/warps.h"
#include "layer/drawable.h"
#include "layer/neighbours.h"

namespace rubbersheet {
namespace {

// Empty for the modes that Cairo has nothing like.
std::optional<cairo_operator_t> blend_of(GimpLayerMode mode) {
  struct BlendRow {
    cairo_operator_t blend;
    GimpLayerMode mode;
    GimpLayerMode similar;
  };
  static constexpr auto kBlends = std::to_array<BlendRow>({
      {CAIRO_OPERATOR_OVER, GIMP_LAYER_MODE_NORMAL, GIMP_LAYER_MODE_DISSOLVE},
      {CAIRO_OPERATOR_MULTIPLY, GIMP_LAYER_MODE_MULTIPLY, GIMP_LAYER_MODE_MULTIPLY_LEGACY},
      {CAIRO_OPERATOR_SCREEN, GIMP_LAYER_MODE_SCREEN, GIMP_LAYER_MODE_SCREEN_LEGACY},
      {CAIRO_OPERATOR_OVERLAY, GIMP_LAYER_MODE_OVERLAY, GIMP_LAYER_MODE_OVERLAY_LEGACY},
      {CAIRO_OPERATOR_DARKEN, GIMP_LAYER_MODE_DARKEN_ONLY, GIMP_LAYER_MODE_DARKEN_ONLY_LEGACY},
      {CAIRO_OPERATOR_LIGHTEN, GIMP_LAYER_MODE_LIGHTEN_ONLY, GIMP_LAYER_MODE_LIGHTEN_ONLY_LEGACY},
      {CAIRO_OPERATOR_COLOR_DODGE, GIMP_LAYER_MODE_DODGE, GIMP_LAYER_MODE_DODGE_LEGACY},
      {CAIRO_OPERATOR_COLOR_BURN, GIMP_LAYER_MODE_BURN, GIMP_LAYER_MODE_BURN_LEGACY},
      {CAIRO_OPERATOR_HARD_LIGHT, GIMP_LAYER_MODE_HARDLIGHT, GIMP_LAYER_MODE_HARDLIGHT_LEGACY},
      {CAIRO_OPERATOR_SOFT_LIGHT, GIMP_LAYER_MODE_SOFTLIGHT, GIMP_LAYER_MODE_SOFTLIGHT_LEGACY},
      {CAIRO_OPERATOR_DIFFERENCE, GIMP_LAYER_MODE_DIFFERENCE, GIMP_LAYER_MODE_DIFFERENCE_LEGACY},
      {CAIRO_OPERATOR_EXCLUSION, GIMP_LAYER_MODE_EXCLUSION, GIMP_LAYER_MODE_EXCLUSION},
      {CAIRO_OPERATOR_ADD, GIMP_LAYER_MODE_ADDITION, GIMP_LAYER_MODE_ADDITION_LEGACY},
      {CAIRO_OPERATOR_HSL_HUE, GIMP_LAYER_MODE_LCH_HUE, GIMP_LAYER_MODE_HSV_HUE},
      {CAIRO_OPERATOR_HSL_SATURATION, GIMP_LAYER_MODE_LCH_CHROMA, GIMP_LAYER_MODE_HSV_SATURATION},
      {CAIRO_OPERATOR_HSL_COLOR, GIMP_LAYER_MODE_LCH_COLOR, GIMP_LAYER_MODE_HSL_COLOR},
      {CAIRO_OPERATOR_HSL_LUMINOSITY, GIMP_LAYER_MODE_LCH_LIGHTNESS, GIMP_LAYER_MODE_LUMINANCE},
  });
  for (const BlendRow& entry : kBlends) {
    if (mode == entry.mode || mode == entry.similar) return entry.blend;
  }
  return std::nullopt;
}

GimpDrawable* applied_mask(GimpDrawable* layer) {
  GimpDrawable* mask = mask_of(layer);
  return mask != nullptr && gimp_layer_get_apply_mask(GIMP_LAYER(layer)) != FALSE ? mask : nullptr;
}

Ref<GeglBuffer> mask_as_alpha(GimpDrawable* mask) {
  const Ref<GeglBuffer> grey(gimp_drawable_get_buffer(mask));
  const GeglRectangle all = *gegl_buffer_get_extent(grey.get());
  Ref<GeglBuffer> alpha(gegl_buffer_new(&all, babl_format("YA u8")));
  std::vector<guchar> values(all.width);
  std::vector<std::array<guchar, 2>> pixels(all.width);
  for (GeglRectangle row{0, 0, all.width, 1}; row.y < all.height; ++row.y) {
    gegl_buffer_get(grey.get(), &row, 1, babl_format("Y u8"), values.data(), GEGL_AUTO_ROWSTRIDE,
                    GEGL_ABYSS_NONE);
    for (int x = 0; x < all.width; ++x) pixels[x][1] = values[x];
    gegl_buffer_set(alpha.get(), &row, 0, nullptr, pixels.data(), GEGL_AUTO_ROWSTRIDE);
  }
  return alpha;
}

// The mask without the warp that was merged into it, which is undone as applying the new warp will.
std::shared_ptr<PreviewImage> without_merged_warp(GimpDrawable* layer,
                                                  const std::shared_ptr<PreviewImage>& mask) {
  const LayerWarps warps = read_warps(layer);
  if (warps.present.empty() || !warps.present.front().of_mask) return mask;
  const Rect all = mask->rect();
  const Result<Reopened> merged = from_stored(*warps.present.front().of_mask, all);
  if (!merged) return mask;
  Document back = inverse_document(merged->document, all);
  back.options.abyss_policy = Abyss::clamp;
  back.options.render = Render::image;
  const Result<Warp> warp = fit(back.pairs, back.options, {.input = all});
  const Result<Renderer> renderer =
      warp ? Renderer::create(*warp, back.options, all) : warp.error();
  Ref<GeglBuffer> result(gegl_buffer_dup(mask->buffer()));
  const BufferSource source(mask->buffer(), working_format(nullptr), 1);
  BufferSink sink(result.get(), working_format(nullptr), 0, source);
  return renderer && renderer->render(all, source, sink)
             ? std::make_shared<PreviewImage>(std::move(result))
             : mask;
}

}  // namespace

bool has_context(GimpDrawable* drawable) {
  const LayerNeighbours neighbours = neighbours_of(drawable);
  return !neighbours.below.empty() || !neighbours.above.empty();
}

bool context_helps(GimpDrawable* drawable, bool is_cut_out) {
  if (!has_context(drawable)) return false;
  const auto is_solid = [](GimpLayer* layer) {
    return gimp_layer_get_mode(layer) == GIMP_LAYER_MODE_NORMAL &&
           gimp_layer_get_opacity(layer) == 100 && applied_mask(GIMP_DRAWABLE(layer)) == nullptr;
  };
  const auto may_hide = [&](GimpLayer* layer) {
    GimpDrawable* other = GIMP_DRAWABLE(layer);
    const Rect rect = moved_rect(rect_of(other), {.shift = offset_of(other) - offset_of(drawable)});
    // A cut-out is often under other cut-outs, and a photograph under other photographs.
    return is_solid(layer) && hull(rect, rect_of(drawable)) == rect &&
           (!is_cut_out || gimp_drawable_has_alpha(other) == FALSE);
  };
  const std::vector<GimpLayer*> above = neighbours_of(drawable).above;
  return std::ranges::none_of(above, may_hide) &&
         (is_cut_out || !above.empty() || !is_solid(GIMP_LAYER(drawable)));
}

PreviewContext load_context(GimpDrawable* layer) {
  LayerContext layers = context_of(layer);
  PreviewContext context{canvas_around(layer)};
  if (layers.below) context.below = {{std::make_shared<PreviewImage>(std::move(layers.below))}};
  for (FlattenedLayers& flat : layers.above) {
    if (const std::optional<cairo_operator_t> blend = blend_of(flat.mode))
      context.above.push_back({std::make_shared<PreviewImage>(std::move(flat.pixels)), *blend});
  }
  context.blend = blend_of(gimp_layer_get_mode(GIMP_LAYER(layer))).value_or(CAIRO_OPERATOR_OVER);
  for (GimpItem* item = GIMP_ITEM(layer); item != nullptr; item = gimp_item_get_parent(item))
    context.opacity *= gimp_layer_get_opacity(GIMP_LAYER(item)) / 100;
  if (GimpDrawable* mask = applied_mask(layer)) {
    context.mask = std::make_shared<PreviewImage>(mask_as_alpha(mask));
    context.unwarped_mask = without_merged_warp(layer, context.mask);
  }
  return context;
}

}  // namespace rubbersheet
