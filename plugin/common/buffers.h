// GeglBuffers as the renderer's source and sink.
#pragma once

#include <gegl.h>

#include <vector>

#include "common/owned.h"
#include "rubbersheet/render.h"

namespace rubbersheet {

inline Rect to_rect(const GeglRectangle& r) { return {r.x, r.y, r.width, r.height}; }
inline GeglRectangle to_gegl(const Rect& r) { return {r.x, r.y, r.width, r.height}; }

/// The pixels of mipmap `level` that cover `rect`.
Rect at_level(const Rect& rect, int level);

/// Linear, premultiplied float in the colour space of `image`, which may be null.
const Babl* working_format(const Babl* image);

/// The same, but with the tone curve of `image`, so that it holds the values as they are stored.
/// Indexed and CMYK images, which store no RGB, get their colour space's curve.
const Babl* stored_format(const Babl* image);

/// The one of those two in which `options` has the pixels of `image` mixed.
const Babl* mixing_format(const Babl* image, const Options& options);

/// `image` with alpha. Keeping the input's own format spares the largest cost: a float buffer.
const Babl* result_format(const Babl* image);

/// The pixels of `buffer`, shared, but declared to be linear light. babl then converts them without
/// a trip through the tone curve, which outside sRGB is slow and off by a few 16-bit counts. Null
/// if they are linear already, or their format has no linear counterpart.
Ref<GeglBuffer> as_if_linear(GeglBuffer* buffer);

class BufferSource final : public PixelSource {
 public:
  /// Its pixels are `step` of the buffer's wide.
  BufferSource(GeglBuffer* buffer, const Babl* working, double step)
      : buffer_(buffer), working_(working), step_(step) {}

  void read(const Rect& area, float* pixels, std::size_t stride) const override;
  /// `area` with its rows back to back, and no bit changed if `format` is result_format().
  std::vector<std::byte> read_exactly(const Babl* format, const Rect& area) const;

 private:
  void read_as(const Babl* format, const Rect& area, void* pixels, std::size_t stride) const;

  GeglBuffer* buffer_;
  const Babl* working_;
  double step_;
};

/// Takes pixels that the warp leaves unchanged straight from `source`, so they keep every bit.
class BufferSink final : public PixelSink {
 public:
  BufferSink(GeglBuffer* buffer, const Babl* working, int level, const BufferSource& source)
      : buffer_(buffer), working_(working), level_(level), source_(source) {}

  void write(const RenderedBlock& block) override;

 private:
  GeglBuffer* buffer_;
  const Babl* working_;
  int level_;
  const BufferSource& source_;
};

}  // namespace rubbersheet
