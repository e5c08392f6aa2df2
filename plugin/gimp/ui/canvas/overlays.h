// Drawing a canvas: its pictures, and over them its overlays and pins.
#pragma once

#include <gtk/gtk.h>

#include "editor/editor_state.h"
#include "editor/viewport.h"
#include "ui/preview/frame.h"
#include "ui/shared/workspace.h"

namespace rubbersheet {

/// What a canvas shows, and so which end of a pair is edited in it.
enum class Pane { warped, source, reference };

inline End end_in(Pane pane) { return pane == Pane::source ? End::source : End::target; }

/// Where the end of a pair is drawn in a pane, in the layer's plane. Empty if it is not.
std::optional<Point> handle_of(const Workspace& workspace, Pane pane, std::size_t index, End end);

void paint_canvas(GtkWidget* widget, cairo_t* cr, const Workspace& workspace, Pane pane,
                  const Viewport& viewport, const PreviewFrame& frame);

}  // namespace rubbersheet
