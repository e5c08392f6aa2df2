#include "pictures/warped_image.h"

#include <stdexcept>

namespace rubbersheet::cli {

// One pass over one region of the output, on one thread.
class WarpedImage::Tile final : public PixelSource, public PixelSink {
 public:
  Tile(const Pass& pass, Reader& reader, VipsRegion* region, const Rect& output)
      : pass_(pass), reader_(reader), region_(region), output_(output) {}

  void read(const Rect& area, float* pixels, std::size_t stride) const override {
    reader_.read(pass_.from, area, pixels, stride);
  }

  void write(const RenderedBlock& block) override {
    const Rect& area = block.area;
    for (int y = 0; y < area.height; ++y)
      pass_.to.encode(block.pixels + 4 * block.stride * y, at(area.x, area.y + y), area.width);
    Rect copied;
    for (const CopiedRun& run : block.copies)
      copied = hull(copied, {run.source_x, run.source_y, run.length, 1});
    if (copied.empty() || !reader_.fetch(copied)) return;
    for (const CopiedRun& run : block.copies) {
      pass_.to.copy(reader_.at(run.source_x, run.source_y), pass_.from.layout().alpha,
                    at(run.x, run.y), run.length);
    }
  }

 private:
  VipsPel* at(int x, int y) const {
    return VIPS_REGION_ADDR(region_, x - output_.x, y - output_.y);
  }

  const Pass& pass_;
  Reader& reader_;
  VipsRegion* region_;
  Rect output_;
};

WarpedImage::WarpedImage(const Picture& input, Renderer renderer, const Rect& rect,
                         const Layout& layout, const ToneCurves& curves)
    : input_(input), renderer_(std::move(renderer)), rect_(rect), image_(vips_image_new()) {
  for (int first = 0; first < layout.colours; first += 3)
    passes_.push_back({Coding(input.layout, curves, first), Coding(layout, curves, first)});

  const VipsStartFn start = [](VipsImage*, void* self, void*) -> void* {
    auto& warped = *static_cast<WarpedImage*>(self);
    return new (std::nothrow) Reader(warped.input_, warped.damaged_);
  };
  const VipsGenerateFn generate = [](VipsRegion* region, void* reader, void* self, void*,
                                     gboolean*) {
    return static_cast<WarpedImage*>(self)->fill(region, *static_cast<Reader*>(reader)) ? 0 : -1;
  };
  const VipsStopFn stop = [](void* reader, void*, void*) {
    delete static_cast<Reader*>(reader);
    return 0;
  };
  if (vips_image_pipelinev(image(), VIPS_DEMAND_STYLE_SMALLTILE, input.image.get(), nullptr) != 0)
    throw std::runtime_error(vips_reason());
  image_->Xsize = rect.width;
  image_->Ysize = rect.height;
  image_->Bands = layout.bands();
  image_->BandFmt = layout.format;
  if (vips_image_generate(image(), start, generate, stop, this, nullptr) != 0)
    throw std::runtime_error(vips_reason());
}

bool WarpedImage::fill(VipsRegion* region, Reader& reader) noexcept {
  const VipsRect& wanted = region->valid;
  const Rect area{rect_.x + wanted.left, rect_.y + wanted.top, wanted.width, wanted.height};
  for (const Pass& pass : passes_) {
    Tile tile(pass, reader, region, rect_);
    // libvips has a thread on each core already.
    if (const Status status = renderer_.render(area, tile, tile, 1); !status) {
      std::call_once(failed_, [&] { failure_ = status.error(); });
      return false;
    }
  }
  return !damaged_;
}

std::optional<Error> WarpedImage::failure() const {
  return damaged_ ? damage_in(input_.path) : failure_;
}

}  // namespace rubbersheet::cli
