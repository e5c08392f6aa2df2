// A table's first rows, with a choice of meaning above each column.
#pragma once

#include "dialog/widgets.h"
#include "rubbersheet/point_files.h"

namespace rubbersheet {

/// True if that side's file is a table.
bool has_columns(const Options& options, PairSide side);

/// Sets that file's part of `options.columns`, and drops the target file if the sources' file then
/// holds pairs. False if the user cancels.
bool choose_columns(GtkWidget* beside, PairSide side, Options& options);

}  // namespace rubbersheet
