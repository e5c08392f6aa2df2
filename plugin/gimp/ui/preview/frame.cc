#include "ui/preview/frame.h"

#include "common/buffers.h"
#include "editor/errors.h"
#include "rubbersheet/inspect.h"

namespace rubbersheet {
namespace {

class SurfaceSink final : public PixelSink {
 public:
  /// `convert` writes one row: it gets floats, the surface's bytes, and a count of pixels.
  using Convert = std::function<void(const float*, unsigned char*, int)>;

  SurfaceSink(cairo_surface_t* surface, const Rect& rect, Convert convert)
      : bytes_(cairo_image_surface_get_data(surface)),
        stride_(cairo_image_surface_get_stride(surface)),
        rect_(rect),
        convert_(std::move(convert)) {}

  void write(const RenderedBlock& block) override {
    for (int row = 0; row < block.area.height; ++row) {
      convert_(block.pixels + 4 * block.stride * row,
               bytes_ + (block.area.y + row - rect_.y) * stride_ +
                   std::ptrdiff_t{4} * (block.area.x - rect_.x),
               block.area.width);
    }
  }

 private:
  unsigned char* bytes_;
  std::ptrdiff_t stride_;
  Rect rect_;
  Convert convert_;
};

// The pixels, `step` wide, that show the visible part of `area`, whose origin is at `corner`.
Rect visible_part(const FrameRequest& request, const Rect& area, Point corner, double step) {
  const Point low = request.viewport.to_layer({0, 0}) - corner;
  const Point high = request.viewport.to_layer(request.size) - corner;
  const auto edge = [&](double seen, int from, int to) {
    return static_cast<int>(
        std::clamp(seen / step, std::round(from / step), std::round(to / step)));
  };
  const int x = edge(low.x - step, area.x, area.right());
  const int y = edge(low.y - step, area.y, area.bottom());
  return {x, y, edge(high.x + step, area.x, area.right()) - x,
          edge(high.y + step, area.y, area.bottom()) - y};
}

Result<PlacedSurface> fill_surface(const Rect& region, double step,
                                   const SurfaceSink::Convert& convert,
                                   const std::function<Status(PixelSink&)>& render) {
  const std::shared_ptr<cairo_surface_t> surface(
      cairo_image_surface_create(CAIRO_FORMAT_ARGB32, region.width, region.height),
      cairo_surface_destroy);
  if (cairo_surface_status(surface.get()) == CAIRO_STATUS_NO_MEMORY) throw std::bad_alloc();
  if (region.empty() || cairo_surface_status(surface.get()) != CAIRO_STATUS_SUCCESS)
    return PlacedSurface{};
  SurfaceSink sink(surface.get(), region, convert);
  if (const Status status = render(sink); !status) return status.error();
  cairo_surface_mark_dirty(surface.get());
  return PlacedSurface{surface, step * Point{1.0 * region.x, 1.0 * region.y}, step};
}

PlacedSurface render_surface(const Warp& warp, const Options& options,
                             const PreviewImage::Scaled& input, Zoom zoom, const Rect& region,
                             const SurfaceSink::Convert& convert) {
  const Result<Renderer> renderer =
      throw_if_fault(Renderer::create(warp, options, input.rect, zoom));
  if (!renderer) return {};
  const Result<PlacedSurface> placed =
      fill_surface(region, zoom.output_step, convert, [&](PixelSink& sink) {
        return throw_if_fault(renderer->render(region, *input.source, sink));
      });
  return placed ? *placed : PlacedSurface{};
}

SurfaceSink::Convert to_screen_colours(const Babl* format) {
  const Babl* fish = babl_fish(format, babl_format("cairo-ARGB32"));
  return
      [=](const float* in, unsigned char* out, int count) { babl_process(fish, in, out, count); };
}

// The stretch comes before the rounding to 8 bits, which would leave nothing of a dim frame.
SurfaceSink::Convert to_brightened_colours(const Babl* format, PreviewImage& image) {
  const Babl* fish = babl_fish(format, PreviewImage::stretch_format());
  return [fish, stretches = image.stretches(),
          finish = to_screen_colours(PreviewImage::stretch_format())](
             const float* in, unsigned char* out, int count) {
    std::vector<float> values(std::size_t{4} * count);
    babl_process(fish, in, values.data(), count);
    for (std::size_t i = 0; i < values.size(); i += 4) {
      for (std::size_t c = 0; c < stretches.size(); ++c)
        values[i + c] = stretches[c](values[i + c]);
    }
    finish(values.data(), out, count);
  };
}

// Zoomed in, it has the layer's own pixels, so it is exactly what the filter will give.
PlacedSurface render_picture(const FrameRequest& request, PreviewImage& image, const Warp& warp,
                             Options options, const Rect& area, Point corner) {
  const double step = std::max(1.0, 1 / (request.viewport.zoom * request.density));
  options.render = Render::image;
  options.tolerance = std::max(options.tolerance, Options().tolerance);
  const PreviewImage::Scaled input = image.scaled(step, options);
  PlacedSurface placed =
      render_surface(warp, options, input, {step, step}, visible_part(request, area, corner, step),
                     request.brightened ? to_brightened_colours(input.format, image)
                                        : to_screen_colours(input.format));
  placed.corner = placed.corner + corner;
  return placed;
}

PlacedSurface render_folds(const FrameRequest& request, const Rect& area) {
  const double step = 2 / request.viewport.zoom;
  Options options;
  options.render = Render::jacobian;
  options.tolerance = 0.3;
  const PreviewImage::Scaled unread{std::make_shared<MemoryImage>(nullptr, Rect{}), {}};
  return render_surface(*request.warp, options, unread, {step, step},
                        visible_part(request, area, {}, step),
                        [](const float* in, unsigned char* out, int count) {
                          for (int i = 0; i < 4 * count; ++i) out[i] = in[i / 4 * 4] < 0 ? 255 : 0;
                        });
}

std::vector<std::vector<Point>> warped_grid(const Warp& warp, const Rect& layer) {
  constexpr int kCells = 20;
  constexpr int kStepsInCell = 4;
  const double cell = std::max(layer.width, layer.height) / (1.0 * kCells);
  const Point size{1.0 * layer.width, 1.0 * layer.height};
  std::vector<std::vector<Point>> lines;
  for (const bool across : {true, false}) {
    const int count = std::max(1, static_cast<int>(std::lround((across ? size.y : size.x) / cell)));
    const int steps = kStepsInCell *
                      std::max(1, static_cast<int>(std::lround((across ? size.x : size.y) / cell)));
    for (int i = 0; i <= count; ++i) {
      lines.emplace_back();
      for (int j = 0; j <= steps; ++j) {
        const Point t{1.0 * j / steps, 1.0 * i / count};
        const std::optional<Point> p =
            warp.to_target({size.x * (across ? t.x : t.y), size.y * (across ? t.y : t.x)});
        // The line breaks where it jumps from one layer of a fold to another.
        if (!p || (!lines.back().empty() && distance(*p, lines.back().back()) > 6 * cell))
          lines.emplace_back();
        if (p) lines.back().push_back(*p);
      }
    }
  }
  return lines;
}

ContextFrame render_context(FrameRequest request, const Warp& identity) {
  const ContextFrame& last = request.last_context;
  if (last.of == request.context && last.viewport == request.viewport && last.size == request.size)
    return last;
  request.brightened = false;
  ContextFrame frame{request.context, request.viewport, request.size};
  const Point corner{1.0 * frame.of->canvas.x, 1.0 * frame.of->canvas.y};
  const auto render = [&](const BlendedImage& flat) {
    return render_picture(request, *flat.image, identity, {}, flat.image->rect(), corner);
  };
  std::ranges::transform(frame.of->below, std::back_inserter(frame.below), render);
  std::ranges::transform(frame.of->above, std::back_inserter(frame.above), render);
  return frame;
}

PlacedSurface render_mask(const FrameRequest& request, const Warp& warp, const Rect& area) {
  Options options;
  options.abyss_policy = Abyss::clamp;
  const PreviewContext& context = *request.context;
  return render_picture(request, request.warps_mask ? *context.unwarped_mask : *context.mask, warp,
                        options, area, {});
}

}  // namespace

Result<PlacedSurface> render_for_screen(const Rect& region, double step, const Babl* format,
                                        const std::function<Status(PixelSink&)>& render) {
  return fill_surface(region, step, to_screen_colours(format), render);
}

// This avoids PreviewImage::scaled(), whose one cached size is needed by the canvas.
PlacedSurface render_detail(PreviewImage& image, Point corner, Point centre, int reach,
                            bool brightened) {
  const Rect all = image.rect();
  const auto start = [&](double middle, int side) {
    return static_cast<int>(std::floor(std::clamp(middle, -1.0 - reach, 1.0 + side + reach))) -
           reach;
  };
  const Rect around{start(centre.x - corner.x, all.width), start(centre.y - corner.y, all.height),
                    2 * reach + 1, 2 * reach + 1};
  const Babl* format = mixing_format(gegl_buffer_get_format(image.buffer()), {});
  PlacedSurface placed = render_surface(
      *fit({}), {}, {std::make_shared<BufferSource>(image.buffer(), format, 1), all, format},
      {1, 1}, intersection(around, all),
      brightened ? to_brightened_colours(format, image) : to_screen_colours(format));
  placed.corner = placed.corner + corner;
  return placed;
}

PreviewFrame render_frame(const FrameRequest& request) {
  static const Warp identity = *fit({});
  PreviewFrame frame;
  if (request.reference) {
    frame.output = request.reference->rect();
    frame.reference = render_picture(request, *request.reference, identity, {}, frame.output,
                                     request.reference_corner);
  }
  if (!request.image) return frame;
  frame.output = request.image->rect();
  const Warp& warp = request.warp ? *request.warp : identity;
  if (request.warp) {
    if (const auto extent = output_extent(warp, request.options, frame.output))
      frame.output = extent->rect;
  }
  frame.picture = render_picture(request, *request.image, warp, request.options, frame.output, {});
  if (request.context) frame.context = render_context(request, identity);
  if (request.context && request.context->mask)
    frame.mask = render_mask(request, request.warps_mask ? warp : identity, frame.output);
  if (request.warp && request.folds) frame.folds = render_folds(request, frame.output);
  if (request.grid) frame.grid = warped_grid(warp, request.image->rect());
  return frame;
}

}  // namespace rubbersheet
