// Rubber Sheet Morph: its arguments, and running it.
#pragma once

#include <libgimp/gimp.h>

#include "rubbersheet/result.h"

namespace rubbersheet {

/// Gives the procedure its label, help, arguments and return value.
void describe_morph_procedure(GimpProcedure* procedure);

/// The new image, or null if the user cancels.
Result<GimpImage*> run_morph_procedure(GimpRunMode mode, GimpDrawable** drawables,
                                       GimpProcedureConfig* config);

}  // namespace rubbersheet
