// A rendering as a libvips image, whose tiles are made as a file's writer asks for them.
#pragma once

#include <functional>
#include <mutex>
#include <optional>

#include "pictures/pixels.h"

namespace rubbersheet::cli {

struct Rendering {
  /// One picture, or the two of a morph. They must outlive the image.
  std::vector<const Picture*> inputs;
  /// The input from which unchanged pixels are copied. Its samples are of the output's kind.
  std::size_t copied = 0;
  /// Renders an area from the first input and the last, on one thread.
  std::function<Status(const Rect&, const PixelSource&, const PixelSource&, PixelSink&)> render;
};

Rendering rendering_of(const Picture& input, Renderer renderer);

class WarpedImage {
 public:
  /// `layout` is the output's, and `curves` serve both ways.
  WarpedImage(Rendering rendering, const Rect& rect, const Layout& layout,
              const ToneCurves& curves);

  /// It starts with the first input's metadata.
  VipsImage* image() const { return image_.get(); }

  /// Why the image could not be made, if that is what stopped its writer.
  std::optional<Error> failure() const;

 private:
  /// Up to three colours, which are rendered together.
  struct Pass {
    std::vector<Coding> from;
    Coding to;
  };
  class Tile;
  using Readers = std::vector<Reader>;

  bool fill(VipsRegion* region, Readers& readers) noexcept;

  Rendering rendering_;
  Rect rect_;
  std::vector<Pass> passes_;
  std::vector<std::atomic<bool>> damaged_;
  std::once_flag failed_;
  std::optional<Error> failure_;
  Image image_;
};

}  // namespace rubbersheet::cli
