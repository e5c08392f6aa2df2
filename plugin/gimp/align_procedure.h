// Align Layers by Content: its arguments, and what it says.
#pragma once

#include <libgimp/gimp.h>

#include <optional>

#include "rubbersheet/result.h"

namespace rubbersheet {

/// Gives the procedure its label, help, arguments and return value.
void describe_align_procedure(GimpProcedure* procedure);

/// The report, with a line for each layer. Empty if the user cancels.
Result<std::optional<std::string>> run_align_procedure(GimpRunMode mode, GimpImage* image,
                                                       GimpDrawable** drawables,
                                                       GimpProcedureConfig* config);

}  // namespace rubbersheet
