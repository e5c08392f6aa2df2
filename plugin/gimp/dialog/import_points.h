// Replacing the pairs with those in a file, and asking for whatever the file turns out to need.
#pragma once

#include "dialog/workspace.h"

namespace rubbersheet {

struct Import {
  /// The files, and the answers about them.
  Options options;
  std::string read_as;
  bool has_columns = false;
};

/// Both give nothing, and change nothing, if the user cancels or the file is unusable.
std::optional<Import> import_points(GtkWidget* beside, Workspace& workspace);
/// Starts with the choice of columns, for the files of an earlier import.
std::optional<Import> import_other_columns(GtkWidget* beside, Workspace& workspace,
                                           Options options);

}  // namespace rubbersheet
