#include "pictures/write_morph.h"

#include "files/pending_file.h"
#include "pictures/metadata.h"
#include "pictures/warped_image.h"
#include "rubbersheet/message.h"

namespace rubbersheet::cli {
namespace {

class FrameMaker {
 public:
  FrameMaker(const MorphJob& job, const FileFormat& format) : job_(job), layout_(job.first.layout) {
    const bool uncovers = job.options.abyss_policy == Abyss::none && job.first.takes_alpha;
    layout_.alpha =
        (layout_.alpha || job.second.layout.alpha || uncovers) && format.holds_alpha(layout_);
    if (job.options.linear_light) curves_ = tone_curves_of(job.first);
  }

  const Layout& layout() const { return layout_; }

  /// Fits it. Its pixels are made when they are written.
  Result<std::shared_ptr<WarpedImage>> make(int number) {
    const Result<MorphFrame> frame = job_.morph.frame(1.0 * number / (job_.frames - 1));
    if (!frame) return Error{message("Frame {0}: {1}", number, frame.error().message)};
    for (const std::string& notice : frame->notices()) {
      // Each frame would say much the same.
      if (notices_.empty() && std::ranges::count(job_.morph.notices(), notice) == 0)
        notices_.push_back(message("Frame {0}: {1}", number, notice));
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

  std::vector<std::string> notices(const std::string& loss) const {
    std::vector<std::string> all = notices_;
    if (!loss.empty()) all.push_back(loss);
    return all;
  }

 private:
  const MorphJob& job_;
  Layout layout_;
  ToneCurves curves_;
  std::vector<std::string> notices_;
};

using Frames = std::span<const std::shared_ptr<WarpedImage>>;

Status write_made_of(Frames frames, VipsImage* image, const Picture& like, const OutputName& name) {
  const Result<FileFormat> format = FileFormat::of(name);
  if (!format) return format.error();
  return write_whole(name.path, [&](const std::string& path) -> Status {
    const bool done = format->write(image, like, path);
    for (const std::shared_ptr<WarpedImage>& frame : frames) {
      if (const std::optional<Error> failure = frame->failure()) return *failure;
    }
    if (!done) return unwritable(name.path, vips_reason());
    return Done{};
  });
}

// To libvips, an animation is its frames one above the other.
Image animation_of(Frames frames, int delay) {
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

Result<std::vector<std::string>> write_frames(const MorphJob& job,
                                              std::span<const OutputName> names) {
  const Result<FileFormat> format = FileFormat::of(names[0]);
  if (!format) return format.error();
  FrameMaker maker(job, *format);
  const Result<std::string> loss = format->check_holds(maker.layout());
  if (!loss) return loss.error();
  for (int number = 0; number < job.frames; ++number) {
    const Result<std::shared_ptr<WarpedImage>> frame = maker.make(number);
    if (!frame) return frame.error();
    const Status written = write_made_of({&*frame, 1}, (*frame)->image(), job.first, names[number]);
    if (!written) return written.error();
  }
  return maker.notices(*loss);
}

Result<std::vector<std::string>> write_animation(const MorphJob& job, const OutputName& name,
                                                 int delay) {
  const Result<FileFormat> format = FileFormat::of(name);
  if (!format) return format.error();
  // WebP's limit on a side, and libvips's on all the frames together.
  constexpr int kLongestAnimatedSide = 16'383;
  constexpr double kMostRows = 1e7;
  const Rect& rect = job.morph.rect();
  if (std::max(rect.width, rect.height) > kLongestAnimatedSide ||
      1.0 * rect.height * job.frames >= kMostRows) {
    return Error{message(
        "{0} frames of {1} × {2} pixels are too much for an animation. Write numbered frames.",
        job.frames, rect.width, rect.height)};
  }
  FrameMaker maker(job, *format);
  const Result<std::string> loss = format->check_holds(maker.layout());
  if (!loss) return loss.error();
  std::vector<std::shared_ptr<WarpedImage>> frames;
  for (int number = 0; number < job.frames; ++number) {
    const Result<std::shared_ptr<WarpedImage>> frame = maker.make(number);
    if (!frame) return frame.error();
    frames.push_back(*frame);
  }
  const Image animation = animation_of(frames, delay);
  if (!animation) return unwritable(name.path, vips_reason());
  if (const Status written = write_made_of(frames, animation.get(), job.first, name); !written)
    return written.error();
  return maker.notices(*loss);
}

}  // namespace rubbersheet::cli
