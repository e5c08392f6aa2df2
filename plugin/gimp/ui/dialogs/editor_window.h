// What the warp's dialog and the morph's have in common: the window with its buttons, help, table
// and status line, and the toolbar.
#pragma once

#include <gtk/gtk.h>

#include "ui/canvas/canvas.h"
#include "ui/shared/widgets.h"
#include "ui/shared/workspace.h"

namespace rubbersheet {

/// The frame of a window in which pairs are edited: Help, Reset, Cancel and OK, and the keys that
/// work everywhere in it. Declare it after all that its widgets refer to.
class EditorWindow {
 public:
  /// `title` and `purpose`, the first paragraph of the help, are in English.
  EditorWindow(Workspace& workspace, const char* title, const char* purpose,
               std::function<void()> reset);

  GtkWidget* widget() const { return window_.get(); }
  /// `pictures` go above the table and the status line, and `side` to the right of them all.
  void fill(GtkWidget* top, GtkWidget* pictures, GtkWidget* side);
  /// False if the user cancels. Otherwise OK was clicked, and the workspace has a current warp.
  bool run();

 private:
  bool key_down(const GdkEventKey& event);

  Workspace& workspace_;
  const char* purpose_;
  std::function<void()> reset_;
  Window window_;
  /// The canvases, which get the focus back after Help and Reset.
  GtkWidget* pictures_ = nullptr;
};

/// It zooms all of `canvases`. `at_end` holds the window's own switches.
GtkWidget* make_toolbar(Workspace& workspace, const std::vector<Canvas*>& canvases,
                        GtkWidget* at_end);

}  // namespace rubbersheet
