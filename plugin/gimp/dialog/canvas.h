#pragma once

#include "dialog/loupe.h"

namespace rubbersheet {

/// A view of the layer in which pins are placed and dragged. It forwards events to the editor.
class Canvas {
 public:
  Canvas(Workspace& workspace, Pane pane);

  GtkWidget* widget() const { return area_; }
  void zoom_by(double factor) { zoom_about(0.5 * size(), factor); }
  void zoom_to_fit();

 private:
  struct Handle {
    std::size_t index;
    End end;
  };
  struct Drag {
    /// Empty while panning.
    std::optional<End> end;
    Point start;
    /// From the pointer to the handle, so that a handle does not jump when it is grabbed.
    Point grip;
    bool moving = false;
  };

  Point size() const;
  void zoom_about(Point anchor, double factor);
  void request_frame();
  std::optional<Handle> handle_at(Point screen, bool prefer_source) const;
  void show_cursor(const char* name) const;

  void press(const GdkEventButton& event);
  void click_side_by_side(Point place);
  void drop_half_pair();
  void reveal_twin();
  void nudge(Point by);
  void move(const GdkEventMotion& event);
  void scroll(GdkEventScroll& event);
  bool key_down(const GdkEventKey& event);

  Workspace& workspace_;
  Pane pane_;
  GtkWidget* area_;
  Viewport viewport_;
  /// Until the user zooms or pans, the picture follows the window's size.
  bool fits_ = true;
  bool space_held_ = false;
  std::optional<Drag> drag_;
  /// The proposed twin that was last brought into view.
  std::optional<Point> revealed_;
  Frame frame_;
  Loupe loupe_;
  Mailbox mailbox_;
  LatestWorker worker_;
};

}  // namespace rubbersheet
