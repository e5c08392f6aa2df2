// Importing and exporting points in a dialog.
#pragma once

#include <gtk/gtk.h>

#include "ui/shared/workspace.h"

namespace rubbersheet {

/// The buttons that import and export files of points.
GtkWidget* make_files_section(Workspace& workspace);

}  // namespace rubbersheet
