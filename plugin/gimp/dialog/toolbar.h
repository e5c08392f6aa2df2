#pragma once

#include "dialog/canvas.h"

namespace rubbersheet {

/// It zooms all of `canvases`. `at_end` holds the window's own switches.
GtkWidget* make_toolbar(Workspace& workspace, const std::vector<Canvas*>& canvases,
                        GtkWidget* at_end);

}  // namespace rubbersheet
