// The renderer as a libvips image, whose tiles are made as a file's writer asks for them.
#pragma once

#include <mutex>
#include <optional>

#include "pictures/reader.h"

namespace rubbersheet::cli {

class WarpedImage {
 public:
  /// `layout` is the output's, and `curves` serve both ways. `input` must outlive this.
  WarpedImage(const Picture& input, Renderer renderer, const Rect& rect, const Layout& layout,
              const ToneCurves& curves);

  /// It starts with the input's metadata.
  VipsImage* image() const { return image_.get(); }

  /// Why the image could not be made, if that is what stopped its writer.
  std::optional<Error> failure() const;

 private:
  /// Up to three colours, which are rendered together.
  struct Pass {
    Coding from;
    Coding to;
  };
  class Tile;

  bool fill(VipsRegion* region, Reader& reader) noexcept;

  const Picture& input_;
  Renderer renderer_;
  Rect rect_;
  std::vector<Pass> passes_;
  std::atomic<bool> damaged_ = false;
  std::once_flag failed_;
  std::optional<Error> failure_;
  Image image_;
};

}  // namespace rubbersheet::cli
