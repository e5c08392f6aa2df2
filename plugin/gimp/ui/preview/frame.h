// The pictures that a canvas shows, rendered off the interface thread.
#pragma once

#include <cairo.h>

#include <functional>

#include "editor/viewport.h"
#include "ui/preview/context.h"
#include "ui/preview/image.h"

namespace rubbersheet {

struct PlacedSurface {
  std::shared_ptr<cairo_surface_t> surface;
  /// In the layer's plane: its corner, and the width of its pixels.
  Point corner;
  double step = 1;
};

/// The other layers, in the order of `of`. They stay the same throughout a drag.
struct ContextFrame {
  std::shared_ptr<const PreviewContext> of;
  Viewport viewport;
  Point size;
  std::vector<PlacedSurface> below = {};
  std::vector<PlacedSurface> above = {};
};

struct FrameRequest {
  Viewport viewport;
  Point size;
  /// Device pixels per screen pixel.
  int density = 1;
  /// Null leaves that picture out.
  std::shared_ptr<PreviewImage> image;
  std::shared_ptr<PreviewImage> reference;
  Point reference_corner;
  /// Empty shows `image` as it is.
  std::optional<Warp> warp;
  Options options;
  bool grid = false;
  bool folds = false;
  /// Stretches the brightness of both pictures, each by its own measure.
  bool brightened = false;
  /// Null shows the layer alone.
  std::shared_ptr<const PreviewContext> context = {};
  bool warps_mask = false;
  /// The previous frame's context, which is reused if the view has not changed.
  ContextFrame last_context = {};
};

struct PreviewFrame {
  PlacedSurface picture;
  PlacedSurface reference;
  /// Opaque where the picture is turned over.
  PlacedSurface folds;
  /// The input's grid lines after the warp, in the layer's plane.
  std::vector<std::vector<Point>> grid;
  /// What the filter's output covers.
  Rect output;
  ContextFrame context;
  /// Its alpha is the layer's mask, which is shown only with the context.
  PlacedSurface mask;
};

PreviewFrame render_frame(const FrameRequest& request);

/// What `render` writes in `format` for `region`, whose pixels are `step` wide.
Result<PlacedSurface> render_for_screen(const Rect& region, double step, const Babl* format,
                                        const std::function<Status(PixelSink&)>& render);

/// The pixels of `image` within `reach` of `centre`, at full resolution. Both `centre` and the
/// image's `corner` are in the layer's plane.
PlacedSurface render_detail(PreviewImage& image, Point corner, Point centre, int reach,
                            bool brightened);

}  // namespace rubbersheet
