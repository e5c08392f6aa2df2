#include "morph/frames.h"

#include "common/buffers.h"
#include "filter_stack.h"
#include "layer_pixels.h"
#include "rubbersheet/message.h"
#include "rubbersheet/morph.h"

namespace rubbersheet {
namespace {

using OwnedImage = std::unique_ptr<GimpImage, decltype(&gimp_image_delete)>;

// It can hold the pixels of both, and has the colour profile of the first that is of its kind.
OwnedImage image_for_frames(const MorphRequest& request, const Rect& rect) {
  const std::array images{gimp_item_get_image(GIMP_ITEM(request.first)),
                          gimp_item_get_image(GIMP_ITEM(request.second))};
  const auto is_grey = [](GimpImage* of) { return gimp_image_get_base_type(of) == GIMP_GRAY; };
  const bool grey = std::ranges::all_of(images, is_grey);
  // The hundreds of a GimpPrecision count up with its depth.
  GimpImage* deepest = std::ranges::max(
      images, {}, [](GimpImage* of) { return gimp_image_get_precision(of) / 100; });
  OwnedImage image(
      gimp_image_new_with_precision(rect.width, rect.height, grey ? GIMP_GRAY : GIMP_RGB,
                                    gimp_image_get_precision(deepest)),
      gimp_image_delete);
  if (!image) return image;
  gimp_image_undo_disable(image.get());
  const Ref<GimpColorProfile> profile(
      gimp_image_get_color_profile(images[is_grey(images[0]) == grey ? 0 : 1]));
  if (profile) gimp_image_set_color_profile(image.get(), profile.get());
  double across = 0;
  double down = 0;
  gimp_image_get_resolution(images[0], &across, &down);
  gimp_image_set_resolution(image.get(), across, down);
  return image;
}

// Outside sRGB, babl adds bits by way of linear light, which is not exact. So 8 bits that are to
// become 16 on the same tone curve are converted as if they were sRGB.
Ref<GeglBuffer> pixels_for(GimpImage* frames, GimpDrawable* drawable) {
  Ref<GeglBuffer> pixels = copy_pixels(drawable, 0);
  const Babl* own = gegl_buffer_get_format(pixels.get());
  const std::string encoding = babl_format_get_encoding(own);
  if (gimp_image_get_precision(frames) != GIMP_PRECISION_U16_NON_LINEAR ||
      !encoding.ends_with(" u8") || encoding.find('\'') == std::string::npos)
    return pixels;
  const std::string deeper = encoding.substr(0, encoding.size() - 1) + "16";
  const GeglRectangle* area = gegl_buffer_get_extent(pixels.get());
  const Babl* plain = babl_format(deeper.c_str());
  Ref<GeglBuffer> deep(
      gegl_buffer_new(area, babl_format_with_space(deeper.c_str(), babl_format_get_space(own))));
  gegl_buffer_set_format(pixels.get(), babl_format(encoding.c_str()));
  gegl_buffer_set_format(deep.get(), plain);
  gegl_buffer_copy(pixels.get(), area, GEGL_ABYSS_NONE, deep.get(), area);
  gegl_buffer_set_format(deep.get(), nullptr);
  return deep;
}

// GIMP's playback and its exporters read "(replace)", in every language.
GimpDrawable* add_frame_layer(GimpImage* image, int number) {
  GimpLayer* layer = gimp_layer_new(
      image, (message("Frame {0}", number) + " (replace)").c_str(), gimp_image_get_width(image),
      gimp_image_get_height(image),
      gimp_image_get_base_type(image) == GIMP_GRAY ? GIMP_GRAYA_IMAGE : GIMP_RGBA_IMAGE, 100,
      GIMP_LAYER_MODE_NORMAL);
  gimp_image_insert_layer(image, layer, nullptr, 0);
  return GIMP_DRAWABLE(layer);
}

// A drawable's own buffer is only for the main thread, so the frame is rendered beside it.
Status paint_frame(GimpDrawable* layer, const MorphFrame& frame, const Rect& rect,
                   const Options& options, std::span<const Ref<GeglBuffer>, 2> pictures,
                   bool is_first) {
  const Babl* own = gimp_drawable_get_format(layer);
  const Babl* format = mixing_format(own, options);
  const BufferSource first(pictures[0].get(), format, 1);
  const BufferSource second(pictures[1].get(), format, 1);
  const GeglRectangle area = to_gegl(rect);
  const Ref<GeglBuffer> rendered(gegl_buffer_new(&area, own));
  BufferSink sink(rendered.get(), format, 0, is_first ? first : second);
  if (Status status = frame.render(rect, first, second, sink); !status) return status;
  const Ref<GeglBuffer> pixels(gimp_drawable_get_buffer(layer));
  gegl_buffer_copy(rendered.get(), &area, GEGL_ABYSS_NONE, pixels.get(),
                   gegl_buffer_get_extent(pixels.get()));
  gegl_buffer_flush(pixels.get());
  gimp_drawable_update(layer, 0, 0, rect.width, rect.height);
  return Done{};
}

}  // namespace

Result<MorphedImage> render_frames(const MorphRequest& request) {
  const Result<Morph> morph = Morph::create(request.pairs, request.options, rect_of(request.first),
                                            rect_of(request.second));
  if (!morph) return morph.error();
  OwnedImage image = image_for_frames(request, morph->rect());
  if (!image) return Error{gimp_pdb_get_last_error(gimp_get_pdb())};
  gimp_progress_init(translate("Rendering the frames"));
  const std::array pictures{pixels_for(image.get(), request.first),
                            pixels_for(image.get(), request.second)};
  std::string frame_notice;
  for (int i = 0; i < request.frames; ++i) {
    const Result<MorphFrame> frame = morph->frame(1.0 * i / (request.frames - 1));
    const Status status = frame ? paint_frame(add_frame_layer(image.get(), i + 1), *frame,
                                              morph->rect(), request.options, pictures, i == 0)
                                : frame.error();
    if (!status) return Error{message("Frame {0}: {1}", i + 1, status.error().message)};
    for (const std::string& notice : frame->notices()) {
      if (frame_notice.empty() && std::ranges::count(morph->notices(), notice) == 0)
        frame_notice = message("Frame {0}: {1}", i + 1, notice);
    }
    gimp_progress_update((i + 1.0) / request.frames);
  }
  gimp_progress_end();
  gimp_image_undo_enable(image.get());
  return MorphedImage{image.release(), morph->notices(), frame_notice};
}

}  // namespace rubbersheet
