#include "pictures/coverage.h"

#include <atomic>

namespace rubbersheet::cli {
namespace {

class OpaqueTrial final : public PixelSource, public PixelSink {
 public:
  explicit OpaqueTrial(float opaque) : opaque_(opaque) {}

  void read(const Rect& area, float* pixels, std::size_t stride) const override {
    for (int y = 0; y < area.height; ++y)
      std::fill_n(pixels + 4 * stride * y, 4 * area.width, 1.0F);
  }

  void write(const RenderedBlock& block) override {
    for (int y = 0; y < block.area.height; ++y) {
      const float* row = block.pixels + 4 * block.stride * y;
      for (int x = 0; x < block.area.width; ++x) {
        if (row[4 * x + 3] < opaque_) uncovered_ = true;
      }
    }
  }

  bool uncovered() const { return uncovered_; }

 private:
  float opaque_;
  std::atomic<bool> uncovered_ = false;
};

}  // namespace

Result<bool> leaves_uncovered(const Renderer& renderer, const Rect& output, float opaque) {
  // The border nearly always shows it. But a fold can open a hole anywhere.
  std::vector<Rect> parts{{output.x, output.y, output.width, 1},
                          {output.x, output.bottom() - 1, output.width, 1},
                          {output.x, output.y, 1, output.height},
                          {output.right() - 1, output.y, 1, output.height}};
  constexpr int kStrip = 256;
  for (int y = output.y; y < output.bottom(); y += kStrip)
    parts.push_back(intersection(output, {output.x, y, output.width, kStrip}));
  OpaqueTrial trial(opaque);
  for (const Rect& part : parts) {
    if (const Status status = renderer.render(part, trial, trial); !status) return status.error();
    if (trial.uncovered()) return true;
  }
  return false;
}

}  // namespace rubbersheet::cli
