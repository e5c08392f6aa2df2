// The windows in which files are chosen and asked about.
#pragma once

#include "dialog/widgets.h"

namespace rubbersheet {

Window file_dialog(GtkWidget* beside, const char* title, GtkFileChooserAction action);
/// Empty if the user cancels.
std::string run_file_dialog(const Window& dialog);

/// Shown, with Cancel and OK, and ready to be run.
Window import_dialog(GtkWidget* beside, GtkWidget* content);

/// A message about the files of `options`, with their names alone, as valid UTF-8.
std::string without_folders(std::string text, const Options& options);

}  // namespace rubbersheet
