// The renderer as the generator of a libvips image.
#include "output/warped_image.h"

#include <stdexcept>

namespace rubbersheet::cli {

// One pass over one region of the output and one input, on one thread.
class WarpedImage::Tile final : public PixelSource, public PixelSink {
 public:
  Tile(const Coding& from, const Coding& to, Reader& reader, VipsRegion* region, const Rect& output)
      : from_(from), to_(to), reader_(reader), region_(region), output_(output) {}

  void read(const Rect& area, float* pixels, std::size_t stride) const override {
    reader_.read(from_, area, pixels, stride);
  }

  void write(const RenderedBlock& block) override {
    const Rect& area = block.area;
    for (int y = 0; y < area.height; ++y)
      to_.encode(block.pixels + 4 * block.stride * y, at(area.x, area.y + y), area.width);
    Rect copied;
    for (const CopiedRun& run : block.copies)
      copied = hull(copied, {run.source_x, run.source_y, run.length, 1});
    if (copied.empty() || !reader_.fetch(copied)) return;
    for (const CopiedRun& run : block.copies) {
      to_.copy(reader_.at(run.source_x, run.source_y), from_.layout().alpha, at(run.x, run.y),
               run.length);
    }
  }

 private:
  VipsPel* at(int x, int y) const {
    return VIPS_REGION_ADDR(region_, x - output_.x, y - output_.y);
  }

  const Coding& from_;
  const Coding& to_;
  Reader& reader_;
  VipsRegion* region_;
  Rect output_;
};

Rendering rendering_of(const Picture& input, Renderer renderer) {
  return {{&input},
          0,
          [renderer = std::move(renderer)](const Rect& area, const PixelSource& source,
                                           const PixelSource& /*same*/, PixelSink& sink) {
            return renderer.render(area, source, sink, 1);
          }};
}

WarpedImage::WarpedImage(Rendering rendering, const Rect& rect, const Layout& layout,
                         const ToneCurves& curves)
    : rendering_(std::move(rendering)),
      rect_(rect),
      damaged_(rendering_.inputs.size()),
      image_(vips_image_new()) {
  for (int first = 0; first < layout.colours; first += 3) {
    passes_.push_back({{}, Coding(layout, curves, first)});
    for (const Picture* input : rendering_.inputs)
      passes_.back().from.emplace_back(input->layout, curves, first);
  }

  const VipsStartFn start = [](VipsImage*, void* self, void*) -> void* {
    auto& warped = *static_cast<WarpedImage*>(self);
    try {
      auto readers = std::make_unique<Readers>();
      for (std::size_t i = 0; i < warped.damaged_.size(); ++i)
        readers->emplace_back(*warped.rendering_.inputs[i], warped.damaged_[i]);
      return readers.release();
    } catch (const std::bad_alloc&) {
      return nullptr;
    }
  };
  const VipsGenerateFn generate = [](VipsRegion* region, void* readers, void* self, void*,
                                     gboolean*) {
    return static_cast<WarpedImage*>(self)->fill(region, *static_cast<Readers*>(readers)) ? 0 : -1;
  };
  const VipsStopFn stop = [](void* readers, void*, void*) {
    delete static_cast<Readers*>(readers);
    return 0;
  };
  if (vips_image_pipelinev(image(), VIPS_DEMAND_STYLE_SMALLTILE, rendering_.inputs[0]->image.get(),
                           nullptr) != 0)
    throw std::runtime_error(vips_reason());
  image_->Xsize = rect.width;
  image_->Ysize = rect.height;
  image_->Bands = layout.bands();
  image_->BandFmt = layout.format;
  if (vips_image_generate(image(), start, generate, stop, this, nullptr) != 0)
    throw std::runtime_error(vips_reason());
}

bool WarpedImage::fill(VipsRegion* region, Readers& readers) noexcept {
  const VipsRect& wanted = region->valid;
  const Rect area{rect_.x + wanted.left, rect_.y + wanted.top, wanted.width, wanted.height};
  for (const Pass& pass : passes_) {
    Tile first(pass.from.front(), pass.to, readers.front(), region, rect_);
    Tile last(pass.from.back(), pass.to, readers.back(), region, rect_);
    // libvips has a thread on each core already.
    if (const Status status =
            rendering_.render(area, first, last, rendering_.copied == 0 ? first : last);
        !status) {
      std::call_once(failed_, [&] { failure_ = status.error(); });
      return false;
    }
  }
  return !damaged_.front() && !damaged_.back();
}

std::optional<Error> WarpedImage::failure() const {
  for (std::size_t i = 0; i < damaged_.size(); ++i) {
    if (damaged_[i]) return damage_in(rendering_.inputs[i]->path);
  }
  return failure_;
}

}  // namespace rubbersheet::cli
