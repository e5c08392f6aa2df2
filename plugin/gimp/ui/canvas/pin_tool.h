// Adding, selecting and moving pins with the mouse and the keys.
#pragma once

#include <gtk/gtk.h>

#include "editor/editor_state.h"
#include "editor/pin_group.h"
#include "editor/viewport.h"
#include "ui/canvas/overlays.h"
#include "ui/shared/workspace.h"

namespace rubbersheet {

/// What the mouse and the keys do to the pins of one canvas. Positions are on the screen.
class PinTool {
 public:
  /// `viewport` is the canvas's, and has to outlive it.
  PinTool(Workspace& workspace, Pane pane, const Viewport& viewport)
      : workspace_(workspace), pane_(pane), viewport_(viewport) {}

  void press(const GdkEventButton& event);
  void move(Point pointer);
  void release();
  /// False if the key is not one of its own.
  bool key_down(const GdkEventKey& event);

  bool is_dragging() const { return drag_.has_value(); }
  const char* cursor_at(Point pointer) const;
  /// The band, and the box around several selected pins.
  void paint(cairo_t* cr) const;

 private:
  struct Handle {
    std::size_t index;
    End end;
  };
  struct Drag {
    /// Empty while a rubber band is dragged.
    std::optional<Grip> grip;
    End end;
    /// In the layer's plane, which may be zoomed during the drag.
    Point start;
    Point pivot = {};
    Point now = {};
    /// What is selected if it turns out to be a click. A band adds to it.
    std::vector<std::size_t> on_click = {};
    bool moving = false;
  };

  /// A straightened page follows from its corners, and is only looked at.
  bool is_view_only() const { return pane_ == Pane::warped && workspace_.is_straightening(); }
  std::optional<Handle> handle_at(Point pointer, bool prefer_source) const;
  std::optional<GroupBox> box() const;
  void press_pin(const GdkEventButton& event, Handle handle);
  void press_picture(const GdkEventButton& event);
  void click_side_by_side(Point place);
  void drop_pending_pair();
  void nudge(Point by);
  void nudge_group(double degrees, double factor);

  Workspace& workspace_;
  Pane pane_;
  const Viewport& viewport_;
  std::optional<Drag> drag_;
};

}  // namespace rubbersheet
