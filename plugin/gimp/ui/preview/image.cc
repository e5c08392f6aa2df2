#include "ui/preview/image.h"

#include "common/buffers.h"

namespace rubbersheet {
namespace {

class CachedPixels final : public PixelSource {
 public:
  CachedPixels(const PixelSource& from, const Rect& rect)
      : floats_(std::size_t{4} * rect.width * rect.height), image_(floats_.data(), rect) {
    from.read(rect, floats_.data(), rect.width);
  }
  void read(const Rect& area, float* pixels, std::size_t stride) const override {
    image_.read(area, pixels, stride);
  }

 private:
  std::vector<float> floats_;
  MemoryImage image_;
};

class ShiftedPixels final : public PixelSource {
 public:
  ShiftedPixels(const PixelSource& from, const Rect& to) : from_(from), to_(to) {}
  void read(const Rect& area, float* pixels, std::size_t stride) const override {
    from_.read({area.x - to_.x, area.y - to_.y, area.width, area.height}, pixels, stride);
  }

 private:
  const PixelSource& from_;
  Rect to_;
};

}  // namespace

PreviewImage::PreviewImage(Ref<GeglBuffer> buffer) : buffer_(std::move(buffer)) {}

Rect PreviewImage::rect() const { return to_rect(*gegl_buffer_get_extent(buffer_.get())); }

PreviewImage::Scaled PreviewImage::scaled(double step, const Options& options) {
  constexpr double kMostCachedPixels = 6e6;
  const std::lock_guard lock(mutex_);
  const Babl* format = mixing_format(gegl_buffer_get_format(buffer_.get()), options);
  if (step == cached_step_ && format == cached_.format) return cached_;
  const auto side = [&](int full) {
    return std::max(1, static_cast<int>(std::lround(full / step)));
  };
  Scaled image{std::make_shared<BufferSource>(buffer_.get(), format, step),
               {0, 0, side(rect().width), side(rect().height)},
               format};
  if (1.0 * image.rect.width * image.rect.height <= kMostCachedPixels) {
    image.source = std::make_shared<CachedPixels>(*image.source, image.rect);
  }
  cached_step_ = step;
  return cached_ = image;
}

Result<Features> PreviewImage::features(Subject subject, Point corner, const FitContext& context) {
  const std::lock_guard lock(features_mutex_);
  if (const auto kept = features_.find(subject); kept != features_.end()) return kept->second;
  if (subject != Subject::stars)
    std::erase_if(features_, [](const auto& kept) { return kept.first != Subject::stars; });
  const BufferSource own(buffer(), stored_format(gegl_buffer_get_format(buffer())), 1);
  const Rect placed{static_cast<int>(corner.x), static_cast<int>(corner.y), rect().width,
                    rect().height};
  Result<Features> found = find_features(ShiftedPixels(own, placed), placed, subject, context);
  if (found) features_.emplace(subject, *found);
  return found;
}

std::array<ScreenStretch, 3> PreviewImage::stretches() {
  const std::lock_guard lock(mutex_);
  if (stretches_) return *stretches_;
  // Whole rows at full size: a reduced copy would have less noise and dimmer stars.
  constexpr int kRowsSampled = 128;
  const Rect all = rect();
  std::vector<std::array<float, 4>> pixels(all.width);
  std::array<std::vector<float>, 3> samples;
  for (int y = 0; y < all.height; y += 1 + all.height / kRowsSampled) {
    const GeglRectangle line{0, y, all.width, 1};
    gegl_buffer_get(buffer_.get(), &line, 1, stretch_format(), pixels.data(), GEGL_AUTO_ROWSTRIDE,
                    GEGL_ABYSS_NONE);
    for (const std::array<float, 4>& pixel : pixels) {
      if (pixel[3] <= 0) continue;
      for (std::size_t c = 0; c < samples.size(); ++c) samples[c].push_back(pixel[c]);
    }
  }
  stretches_ = {ScreenStretch(samples[0]), ScreenStretch(samples[1]), ScreenStretch(samples[2])};
  return *stretches_;
}

}  // namespace rubbersheet
