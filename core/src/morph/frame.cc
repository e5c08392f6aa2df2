#include "base/failure.h"
#include "rubbersheet/morph.h"

namespace rubbersheet {
namespace {

// The second picture where its renderer looks for it, and the way back for that renderer's copies.
class ShiftedPicture final : public PixelSource, public PixelSink {
 public:
  ShiftedPicture(const PixelSource& source, PixelSink& sink, int x, int y)
      : source_(source), sink_(sink), x_(x), y_(y) {}

  void read(const Rect& area, float* pixels, std::size_t stride) const override {
    source_.read({area.x - x_, area.y - y_, area.width, area.height}, pixels, stride);
  }

  void write(const RenderedBlock& block) override {
    std::vector<CopiedRun> copies(block.copies.begin(), block.copies.end());
    for (CopiedRun& run : copies) {
      run.source_x -= x_;
      run.source_y -= y_;
    }
    sink_.write({block.area, block.pixels, block.stride, copies});
  }

 private:
  const PixelSource& source_;
  PixelSink& sink_;
  int x_;
  int y_;
};

// Takes the first picture's blocks, and passes them on mixed with the second's.
class CrossFade final : public PixelSink {
 public:
  CrossFade(const Renderer& second, const PixelSource& source, double moment, PixelSink& sink)
      : second_(second), source_(source), moment_(static_cast<float>(moment)), sink_(sink) {}

  void write(const RenderedBlock& block) override {
    const auto width = static_cast<std::size_t>(block.area.width);
    const auto height = static_cast<std::size_t>(block.area.height);
    std::vector<float> mixed(4 * width * height);
    MemoryImage image(mixed.data(), block.area);
    unwrap(second_.render(block.area, source_, image, 1));
    for (std::size_t y = 0; y < height; ++y) {
      const float* first = block.pixels + 4 * block.stride * y;
      float* row = &mixed[4 * width * y];
      // In this form, equal values stay exactly as they are, as an opaque alpha must.
      for (std::size_t i = 0; i < 4 * width; ++i) row[i] = first[i] + moment_ * (row[i] - first[i]);
    }
    sink_.write({block.area, mixed.data(), width, {}});
  }

 private:
  const Renderer& second_;
  const PixelSource& source_;
  float moment_;
  PixelSink& sink_;
};

}  // namespace

Status MorphFrame::render(const Rect& region, const PixelSource& first, const PixelSource& second,
                          PixelSink& sink, int threads) const {
  ShiftedPicture shifted(second, sink, second_x_, second_y_);
  if (first_ && second_) {
    CrossFade fade(*second_, shifted, moment_, sink);
    return first_->render(region, first, fade, threads);
  }
  if (first_) return first_->render(region, first, sink, threads);
  return second_ ? second_->render(region, shifted, shifted, threads) : Done{};
}

}  // namespace rubbersheet
