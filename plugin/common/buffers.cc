// Chooses babl formats, and moves pixels between GeglBuffers and the renderer.
#include "common/buffers.h"

#include <cstring>
#include <string>
#include <vector>

#include "rubbersheet/morph.h"

namespace rubbersheet {
namespace {

constexpr int kWorkingBytes = 4 * sizeof(float);

// False for an indexed image, whose pixels are not colours themselves.
bool is_rgb_or_grey(const Babl* image) {
  return image != nullptr && babl_format_is_format_n(image) == 0 &&
         babl_format_is_palette(image) == 0 &&
         (babl_get_model_flags(image) & (BABL_MODEL_FLAG_RGB | BABL_MODEL_FLAG_GRAY)) != 0;
}

// How babl marks the tone curve in a component's name.
std::string curve_mark(const Babl* image) {
  const BablModelFlag flags = babl_get_model_flags(image);
  return (flags & BABL_MODEL_FLAG_NONLINEAR) != 0    ? "'"
         : (flags & BABL_MODEL_FLAG_PERCEPTUAL) != 0 ? "~"
                                                     : "";
}

// The usual format with the colours of `image`, in their usual order, and then `alpha`. Null if
// babl has none.
const Babl* plain_format(const Babl* image, const char* alpha) {
  const std::string curve = curve_mark(image);
  const std::string colour = (babl_get_model_flags(image) & BABL_MODEL_FLAG_GRAY) != 0
                                 ? "Y" + curve
                                 : "R" + curve + "G" + curve + "B" + curve;
  const std::string name = colour + alpha + ' ' + babl_get_name(babl_format_get_type(image, 0));
  if (babl_format_exists(name.c_str()) == 0) return nullptr;
  return babl_format_with_space(name.c_str(), babl_format_get_space(image));
}

bool is_all_zeros(const RenderedBlock& block) {
  const std::size_t bytes = std::size_t{kWorkingBytes} * block.area.width;
  for (int y = 0; y < block.area.height; ++y) {
    const auto* row = reinterpret_cast<const char*>(block.pixels + 4 * block.stride * y);
    // If the first byte is zero and each equals the next, all are zero.
    if (row[0] != 0 || std::memcmp(row, row + 1, bytes - 1) != 0) return false;
  }
  return true;
}

}  // namespace

Rect at_level(const Rect& rect, int level) {
  return rect.empty() ? Rect{} : reduced_rect(rect, 1 << level);
}

const Babl* working_format(const Babl* image) {
  const bool has_space = image != nullptr && babl_space_is_cmyk(babl_format_get_space(image)) == 0;
  return babl_format_with_space("RaGaBaA float",
                                has_space ? babl_format_get_space(image) : nullptr);
}

const Babl* stored_format(const Babl* image) {
  const std::string curve = is_rgb_or_grey(image) ? curve_mark(image) : "'";
  const std::string name = "R" + curve + "aG" + curve + "aB" + curve + "aA float";
  return babl_format_with_space(name.c_str(), babl_format_get_space(working_format(image)));
}

const Babl* mixing_format(const Babl* image, const Options& options) {
  return options.linear_light ? working_format(image) : stored_format(image);
}

const Babl* result_format(const Babl* image) {
  if (!is_rgb_or_grey(image)) return working_format(image);
  if (babl_format_has_alpha(image) != 0) return image;
  const Babl* with_alpha = plain_format(image, "A");
  return with_alpha != nullptr ? with_alpha : working_format(image);
}

Ref<GeglBuffer> as_if_linear(GeglBuffer* buffer) {
  const Babl* own = gegl_buffer_get_format(buffer);
  if (!is_rgb_or_grey(own)) return nullptr;
  std::string name = babl_format_get_encoding(own);
  if (std::erase_if(name, [](char c) { return c == '\'' || c == '~'; }) == 0 ||
      babl_format_exists(name.c_str()) == 0)
    return nullptr;
  Ref<GeglBuffer> view(gegl_buffer_create_sub_buffer(buffer, gegl_buffer_get_extent(buffer)));
  gegl_buffer_set_format(view.get(),
                         babl_format_with_space(name.c_str(), babl_format_get_space(own)));
  return view;
}

void BufferSource::read(const Rect& area, float* pixels, std::size_t stride) const {
  read_as(working_, area, pixels, stride);
}

void BufferSource::read_as(const Babl* format, const Rect& area, void* pixels,
                           std::size_t stride) const {
  const GeglRectangle rect = to_gegl(area);
  // At reduced levels GEGL counts a partly covered last pixel as outside the buffer.
  gegl_buffer_get(buffer_, &rect, 1 / step_, format, pixels,
                  static_cast<int>(stride) * babl_format_get_bytes_per_pixel(format),
                  step_ > 1 ? GEGL_ABYSS_CLAMP : GEGL_ABYSS_NONE);
}

std::vector<std::byte> BufferSource::read_exactly(const Babl* format, const Rect& area) const {
  const std::size_t count = static_cast<std::size_t>(area.width) * area.height;
  const std::size_t bytes = babl_format_get_bytes_per_pixel(format);
  std::vector<std::byte> pixels(count * bytes);
  read_as(format, area, pixels.data(), area.width);
  const Babl* own = gegl_buffer_get_format(buffer_);
  if (own == format || format == working_ || result_format(own) != format) return pixels;

  // Only alpha was added, but babl may have gone through linear light to add it. The buffer's own
  // format may have another order, or padding, as cairo's has.
  const Babl* plain = plain_format(own, "");
  if (plain == nullptr) return pixels;
  const std::size_t own_bytes = babl_format_get_bytes_per_pixel(plain);
  std::vector<std::byte> colours(count * own_bytes);
  read_as(plain, area, colours.data(), area.width);
  for (std::size_t i = 0; i < count; ++i) {
    std::memcpy(&pixels[i * bytes], &colours[i * own_bytes], own_bytes);
  }
  return pixels;
}

void BufferSink::write(const RenderedBlock& block) {
  const GeglRectangle rect = to_gegl(block.area);
  const int block_stride = static_cast<int>(block.stride) * kWorkingBytes;
  const Babl* format = gegl_buffer_get_format(buffer_);
  const int bytes = babl_format_get_bytes_per_pixel(format);
  if (block.copies.empty()) {
    // Empty pixels are zeros in any format of RGB or grey, so they need no conversion.
    const bool empty = format != working_ && bytes <= kWorkingBytes && is_rgb_or_grey(format) &&
                       is_all_zeros(block);
    gegl_buffer_set(buffer_, &rect, level_, empty ? format : working_, block.pixels, block_stride);
    return;
  }

  const auto offset = [&](const Rect& in, int x, int y) {
    return (static_cast<std::size_t>(y - in.y) * in.width + (x - in.x)) * bytes;
  };
  Rect copied;
  int copied_pixels = 0;
  for (const CopiedRun& run : block.copies) {
    copied = hull(copied, {run.source_x, run.source_y, run.length, 1});
    copied_pixels += run.length;
  }
  const std::vector<std::byte> input = source_.read_exactly(format, copied);

  std::vector<std::byte> output(offset(block.area, block.area.x, block.area.bottom()));
  if (copied_pixels < rect.width * rect.height) {
    babl_process_rows(babl_fish(working_, format), block.pixels, block_stride, output.data(),
                      rect.width * bytes, rect.width, rect.height);
  }
  for (const CopiedRun& run : block.copies) {
    std::memcpy(&output[offset(block.area, run.x, run.y)],
                &input[offset(copied, run.source_x, run.source_y)],
                static_cast<std::size_t>(run.length) * bytes);
  }
  gegl_buffer_set(buffer_, &rect, level_, format, output.data(), GEGL_AUTO_ROWSTRIDE);
}

}  // namespace rubbersheet
