#include "pictures/write_warped.h"

#include "files/pending_file.h"
#include "pictures/coverage.h"
#include "pictures/metadata.h"
#include "pictures/warped_image.h"
#include "rubbersheet/inspect.h"
#include "rubbersheet/message.h"

namespace rubbersheet::cli {
namespace {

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
  const Result<std::string> loss = format->check_holds(*layout);
  if (!loss) return loss.error();

  const bool colours = options.render == Render::image;
  const bool mixes_light = colours && options.linear_light && options.sampler != Sampler::nearest;
  const WarpedImage warped(rendering_of(input, *renderer), extent->rect, *layout,
                           mixes_light ? tone_curves_of(input) : ToneCurves{});
  drop_stale_metadata(warped.image());
  if (!colours) drop_colour_metadata(warped.image());

  const Status written = write_whole(name.path, [&](const std::string& path) -> Status {
    const bool done = format->write(warped.image(), input, path);
    if (const std::optional<Error> failure = warped.failure()) return *failure;
    if (!done) return unwritable(name.path, vips_reason());
    return Done{};
  });
  if (!written) return written.error();
  std::vector<std::string> notices = metadata_notices(input);
  if (mixes_light && is_doubtfully_srgb(input)) {
    notices.push_back(
        message("{0} has no colour profile, and is taken for sRGB. For measurements, add "
                "--no-linear-light.",
                input.path));
  }
  const std::string lost = colours ? notice_of_lost_metadata(input, name.path) : "";
  for (const std::string& notice : {extent->notice, *loss, lost}) {
    if (!notice.empty()) notices.push_back(notice);
  }
  return Written{extent->rect, notices};
}

}  // namespace rubbersheet::cli
