// The windows in which files are chosen, and in which a table's columns are given their meanings.
#pragma once

#include <gtk/gtk.h>

#include "rubbersheet/point_files.h"
#include "ui/shared/widgets.h"

namespace rubbersheet {

Window file_dialog(GtkWidget* beside, const char* title, GtkFileChooserAction action);
/// Empty if the user cancels.
std::string run_file_dialog(const Window& dialog);

/// Shown, with Cancel and OK, and ready to be run.
Window import_dialog(GtkWidget* beside, GtkWidget* content);

/// A message about the files of `options`, with their names alone, as valid UTF-8.
std::string without_folders(std::string text, const Options& options);

/// True if that side's file is a table.
bool has_columns(const Options& options, PairSide side);

/// Sets that file's part of `options.columns`, and drops the target file if the sources' file then
/// holds pairs. False if the user cancels.
bool choose_columns(GtkWidget* beside, PairSide side, Options& options);

}  // namespace rubbersheet
