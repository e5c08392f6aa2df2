// Cropping an image to a straightened page. Only the canvas changes, so the layer keeps the pixels
// that the filter reads.
#pragma once

#include "layer_warps.h"

namespace rubbersheet {

/// True if the drawable is its image's only layer, so that the canvas is there for it alone.
bool owns_canvas(GimpDrawable* drawable);

/// True if the canvas was cropped to the output of the layer's filter `warp`.
bool is_cropped_to(GimpDrawable* layer, const LayerWarp& warp);

/// `rect` is in the layer's plane.
void set_canvas(GimpDrawable* layer, const Rect& rect);

}  // namespace rubbersheet
