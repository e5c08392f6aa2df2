// A layer's context: the other layers, its mask, its mode and its opacity. With these, the preview
// shows the layer as the image will.
#pragma once

#include <cairo.h>
#include <libgimp/gimp.h>

#include "ui/preview/image.h"

namespace rubbersheet {

struct BlendedImage {
  std::shared_ptr<PreviewImage> image;
  cairo_operator_t blend = CAIRO_OPERATOR_OVER;
};

struct PreviewContext {
  /// The rectangle of the other layers' pictures, in the layer's plane.
  Rect canvas;
  std::vector<BlendedImage> below = {};
  std::vector<BlendedImage> above = {};
  /// How the layer itself is blended.
  cairo_operator_t blend = CAIRO_OPERATOR_OVER;
  double opacity = 1;
  /// Its mask as alpha, or null: as it is, and as it was before any warp that was merged into it.
  std::shared_ptr<PreviewImage> mask = {};
  std::shared_ptr<PreviewImage> unwarped_mask = {};
};

/// False if the image has nothing to show but this drawable.
bool has_context(GimpDrawable* drawable);

/// True if other layers would be seen with this one, and none is likely to hide it.
bool context_helps(GimpDrawable* drawable, bool is_cut_out);

/// This is slow, because it flattens the image a few times.
PreviewContext load_context(GimpDrawable* layer);

}  // namespace rubbersheet
