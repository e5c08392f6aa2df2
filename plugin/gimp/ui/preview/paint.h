// Drawing a frame's pictures: the layer alone, among the others, or against a reference.
#pragma once

#include "editor/viewport.h"
#include "ui/preview/frame.h"

namespace rubbersheet {

/// How the layer is shown together with a reference.
enum class Comparison { blended, difference, chequerboard, side_by_side };

using Pattern = std::unique_ptr<cairo_pattern_t, decltype(&cairo_pattern_destroy)>;

Pattern pattern_of(const PlacedSurface& placed, const Viewport& viewport);

/// `shift` is in the layer's pixels, and `outset` in the screen's.
void trace_rect(cairo_t* cr, const Viewport& viewport, const Rect& rect, Point shift = {},
                double outset = 0);

void paint_surface(cairo_t* cr, const PlacedSurface& placed, const Viewport& viewport,
                   double alpha = 1);

/// On the checks that stand for transparency. `corner` is that of the frame's output.
void paint_pictures(cairo_t* cr, const PreviewFrame& frame, const Viewport& viewport,
                    Comparison comparison = {}, Point corner = {});

}  // namespace rubbersheet
