// The widget in which a picture and its pins are shown and edited.
#pragma once

#include <gtk/gtk.h>

#include "editor/latest_worker.h"
#include "editor/viewport.h"
#include "ui/canvas/loupe.h"
#include "ui/canvas/overlays.h"
#include "ui/canvas/pin_tool.h"
#include "ui/preview/frame.h"
#include "ui/shared/callbacks.h"
#include "ui/shared/workspace.h"

namespace rubbersheet {

/// A view of the layer that zooms and pans. It hands all other events to its pin tool.
class Canvas {
 public:
  Canvas(Workspace& workspace, Pane pane);

  GtkWidget* widget() const { return area_; }
  void zoom_by(double factor) { zoom_about(0.5 * size(), factor); }
  void zoom_to_fit();
  bool is_dragging() const { return tool_.is_dragging(); }

 private:
  void connect_events();
  Point size() const;
  Rect rect_to_fit() const;
  void zoom_about(Point anchor, double factor);
  void pan(Point by);
  void request_frame();
  void reveal_twin();

  void press(const GdkEventButton& event);
  void move(const GdkEventMotion& event);
  void scroll(GdkEventScroll& event);
  bool key_down(const GdkEventKey& event);

  Workspace& workspace_;
  Pane pane_;
  GtkWidget* area_;
  Viewport viewport_;
  PinTool tool_;
  /// Until the user zooms or pans, the picture follows the window's size.
  bool fits_ = true;
  /// The rectangle that the view was last zoomed to fit.
  Rect fitted_;
  bool space_held_ = false;
  /// While panning, the offset from the pointer to the layer's corner.
  std::optional<Point> pan_grip_;
  /// The proposed twin that was last brought into view.
  std::optional<Point> revealed_;
  PreviewFrame frame_;
  Loupe loupe_;
  LatestWorker worker_{post_to_main_loop};
};

}  // namespace rubbersheet
