// The magnifier in a corner of a canvas.
#pragma once

#include <gtk/gtk.h>

#include "editor/latest_worker.h"
#include "editor/viewport.h"
#include "ui/canvas/overlays.h"
#include "ui/preview/frame.h"
#include "ui/shared/callbacks.h"
#include "ui/shared/workspace.h"

namespace rubbersheet {

/// Side by side, it magnifies one end of the pair that is being placed, or of the selected one. On
/// a page, it magnifies the selected corner.
class Loupe {
 public:
  /// It lies in a corner of the canvas `area`.
  Loupe(Workspace& workspace, Pane pane, GtkWidget* area);

  /// Moves the loupe out of the way of `pointer`, which is on the screen.
  void avoid(Point pointer);
  void paint(cairo_t* cr, const Viewport& canvas);

 private:
  std::optional<Point> place() const;
  void request_detail();

  Workspace& workspace_;
  Pane pane_;
  GtkWidget* area_;
  Point pointer_{-1, -1};
  /// Where it was last painted, on the screen.
  Rect box_;
  PlacedSurface detail_;
  LatestWorker worker_{post_to_main_loop};
};

}  // namespace rubbersheet
