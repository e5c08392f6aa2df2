// Chooses an output's channels and metadata, and has libvips write it as its tiles are rendered.
#include "output/write.h"

#include <atomic>

#include "messages.h"
#include "output/files.h"
#include "output/metadata.h"
#include "output/warped_image.h"
#include "rubbersheet/inspect.h"

namespace rubbersheet::cli {
namespace {

using WarpedImages = std::span<const std::shared_ptr<WarpedImage>>;

// Writes `image`, which is made of `parts`. An error in rendering those comes before the writer's.
Status write_image(VipsImage* image, WarpedImages parts, const FileFormat& format,
                   const Picture& input, const OutputName& name) {
  return write_whole(name.path, [&](const std::string& path) -> Status {
    const bool done = format.write(image, input, path);
    for (const std::shared_ptr<WarpedImage>& part : parts) {
      if (const std::optional<Error> failure = part->failure()) return *failure;
    }
    if (!done) return unwritable(name.path, vips_reason());
    return Done{};
  });
}

// An opaque input, and an output that only looks for alpha below `opaque`.
class CoverageProbe final : public PixelSource, public PixelSink {
 public:
  explicit CoverageProbe(float opaque) : opaque_(opaque) {}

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

// True if an opaque input would leave some pixel of `output` with less alpha than `opaque`. Whether
// an output needs alpha must be known before its first pixel is written.
Result<bool> leaves_uncovered(const Renderer& renderer, const Rect& output, float opaque) {
  // The border nearly always shows it. But a fold can open a hole anywhere.
  std::vector<Rect> parts{{output.x, output.y, output.width, 1},
                          {output.x, output.bottom() - 1, output.width, 1},
                          {output.x, output.y, 1, output.height},
                          {output.right() - 1, output.y, 1, output.height}};
  constexpr int kStrip = 256;
  for (int y = output.y; y < output.bottom(); y += kStrip)
    parts.push_back(intersection(output, {output.x, y, output.width, kStrip}));
  CoverageProbe probe(opaque);
  for (const Rect& part : parts) {
    if (const Status status = renderer.render(part, probe, probe); !status) return status.error();
    if (probe.uncovered()) return true;
  }
  return false;
}

Result<Layout> output_layout(const Picture& input, const Options& options, const FileFormat& format,
                             const Renderer& renderer, const Rect& output) {
  if (options.render != Render::image) {
    const Layout numbers{VIPS_FORMAT_FLOAT, 3};
    return Layout{numbers.format, numbers.colours, format.holds_alpha(numbers)};
  }
  Layout layout = input.layout;
  if (layout.alpha || !input.takes_alpha || !format.holds_alpha(layout) ||
      options.abyss_policy != Abyss::none) {
    return layout;
  }
  // What would be stored as opaque is opaque.
  const float opaque = layout.format == VIPS_FORMAT_UCHAR ? 254.5F / 255 : 1;
  const Result<bool> uncovered = leaves_uncovered(renderer, output, opaque);
  if (!uncovered) return uncovered.error();
  layout.alpha = *uncovered;
  return layout;
}

class FrameMaker {
 public:
  FrameMaker(const MorphJob& job, const FileFormat& format) : job_(job), layout_(job.first.layout) {
    const bool uncovers = job.options.abyss_policy == Abyss::none && job.first.takes_alpha;
    layout_.alpha =
        (layout_.alpha || job.second.layout.alpha || uncovers) && format.holds_alpha(layout_);
    if (job.options.linear_light) curves_ = tone_curves_of(job.first);
  }

  const Layout& layout() const { return layout_; }

  /// Fits a frame's warps. Its pixels are made when they are written.
  Result<std::shared_ptr<WarpedImage>> make(int number) {
    const Result<MorphFrame> frame = job_.morph.frame(1.0 * number / (job_.frames - 1));
    if (!frame)
      return make_error(frame.error().code,
                        message("Frame {0}: {1}", number, frame.error().message));
    for (const Notice& notice : notices_of(*frame)) {
      // Only the first is kept, since each frame would say much the same.
      if (notices_.empty() && std::ranges::count(notices_of(job_.morph), notice) == 0)
        notices_.push_back({notice.code, message("Frame {0}: {1}", number, notice.message)});
    }
    const Rendering rendering{
        {&job_.first, &job_.second},
        number == 0 ? 0U : 1U,
        [frame = *frame](const Rect& area, const PixelSource& first, const PixelSource& second,
                         PixelSink& sink) { return frame.render(area, first, second, sink, 1); }};
    auto image = std::make_shared<WarpedImage>(rendering, job_.morph.rect(), layout_, curves_);
    drop_stale_metadata(image->image());
    return image;
  }

  /// Those of the frames, and then `more`.
  std::vector<Notice> notices(std::span<const Notice> more) const {
    std::vector<Notice> all = notices_;
    append(all, more);
    return all;
  }

 private:
  const MorphJob& job_;
  Layout layout_;
  ToneCurves curves_;
  std::vector<Notice> notices_;
};

// To libvips, an animation is its frames one above the other.
Image animation_of(WarpedImages frames, int delay) {
  std::vector<VipsImage*> images;
  for (const std::shared_ptr<WarpedImage>& frame : frames) images.push_back(frame->image());
  const int count = static_cast<int>(images.size());
  VipsImage* next = nullptr;
  if (vips_arrayjoin(images.data(), &next, count, "across", 1, nullptr) != 0) return nullptr;
  const Image joined(next);
  if (vips_copy(joined.get(), &next, nullptr) != 0) return nullptr;
  vips_image_set_int(next, VIPS_META_PAGE_HEIGHT, images[0]->Ysize);
  vips_image_set_array_int(next, "delay", std::vector<int>(count, delay).data(), count);
  vips_image_set_int(next, "loop", 0);
  return Image(next);
}

}  // namespace

Result<Written> write_warped(const Picture& input, const Warp& warp, const Options& options,
                             const OutputName& name) {
  const Result<FileFormat> format = FileFormat::of(name);
  if (!format) return format.error();
  const Result<OutputExtent> extent = output_extent(warp, options, input.rect());
  if (!extent) return extent.error();
  const Result<Renderer> renderer = Renderer::create(warp, options, input.rect());
  if (!renderer) return renderer.error();
  const Result<Layout> layout = output_layout(input, options, *format, *renderer, extent->rect);
  if (!layout) return layout.error();
  const Result<std::vector<Notice>> loss = format->check_holds(*layout);
  if (!loss) return loss.error();

  const bool colours = options.render == Render::image;
  const bool mixes_light = colours && options.linear_light && options.sampler != Sampler::nearest;
  const auto warped =
      std::make_shared<WarpedImage>(rendering_of(input, *renderer), extent->rect, *layout,
                                    mixes_light ? tone_curves_of(input) : ToneCurves{});
  drop_stale_metadata(warped->image());
  if (!colours) drop_colour_metadata(warped->image());

  const Status written = write_image(warped->image(), {&warped, 1}, *format, input, name);
  if (!written) return written.error();
  std::vector<Notice> notices = metadata_notices(input);
  if (mixes_light && is_assumed_srgb(input)) {
    notices.push_back(
        {notice_codes::kAssumed,
         message("{0} has no colour profile, and is taken for sRGB. For measurements, add "
                 "--no-linear-light.",
                 input.path)});
  }
  append(notices, notices_of(*extent));
  append(notices, *loss);
  if (colours) append(notices, lost_metadata_notices(input, name.path));
  return Written{extent->rect, notices};
}

Result<std::vector<Notice>> write_frames(const MorphJob& job, std::span<const OutputName> names) {
  const Result<FileFormat> format = FileFormat::of(names[0]);
  if (!format) return format.error();
  FrameMaker maker(job, *format);
  const Result<std::vector<Notice>> loss = format->check_holds(maker.layout());
  if (!loss) return loss.error();
  for (int number = 0; number < job.frames; ++number) {
    const Result<std::shared_ptr<WarpedImage>> frame = maker.make(number);
    if (!frame) return frame.error();
    const Result<FileFormat> own = FileFormat::of(names[number]);
    if (!own) return own.error();
    const Status written =
        write_image((*frame)->image(), {&*frame, 1}, *own, job.first, names[number]);
    if (!written) return written.error();
  }
  return maker.notices(*loss);
}

Result<std::vector<Notice>> write_animation(const MorphJob& job, const OutputName& name,
                                            int delay) {
  const Result<FileFormat> format = FileFormat::of(name);
  if (!format) return format.error();
  // WebP's limit on a side, and libvips's on all the frames together.
  constexpr int kLongestAnimatedSide = 16'383;
  constexpr double kMostRows = 1e7;
  const Rect& rect = job.morph.rect();
  if (std::max(rect.width, rect.height) > kLongestAnimatedSide ||
      1.0 * rect.height * job.frames >= kMostRows) {
    return make_error(
        error_codes::kTooLarge,
        message(
            "{0} frames of {1} × {2} pixels are too much for an animation. Write numbered frames.",
            job.frames, rect.width, rect.height));
  }
  FrameMaker maker(job, *format);
  const Result<std::vector<Notice>> loss = format->check_holds(maker.layout());
  if (!loss) return loss.error();
  std::vector<std::shared_ptr<WarpedImage>> frames;
  for (int number = 0; number < job.frames; ++number) {
    const Result<std::shared_ptr<WarpedImage>> frame = maker.make(number);
    if (!frame) return frame.error();
    frames.push_back(*frame);
  }
  const Image animation = animation_of(frames, delay);
  if (!animation) return unwritable(name.path, vips_reason());
  if (const Status written = write_image(animation.get(), frames, *format, job.first, name);
      !written)
    return written.error();
  return maker.notices(*loss);
}

}  // namespace rubbersheet::cli
