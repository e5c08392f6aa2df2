// The plug-in's three procedures. Each describe_ function gives one its label, help, arguments and
// return value. Scripts may pass arguments by position, so a new one goes after all the others.
#pragma once

#include <libgimp/gimp.h>

#include <optional>
#include <string>

#include "rubbersheet/result.h"

namespace rubbersheet {

void describe_warp_procedure(GimpProcedure* procedure);
/// Rubber Sheet Warp. Returns success, or that the user has cancelled.
Result<GimpPDBStatusType> run_warp_procedure(GimpRunMode mode, GimpDrawable** drawables,
                                             GimpProcedureConfig* config);

void describe_align_procedure(GimpProcedure* procedure);
/// Align Layers by Content. Returns a report with a line for each layer, or nothing if the user
/// cancels.
Result<std::optional<std::string>> run_align_procedure(GimpRunMode mode, GimpImage* image,
                                                       GimpDrawable** drawables,
                                                       GimpProcedureConfig* config);

void describe_morph_procedure(GimpProcedure* procedure);
/// Rubber Sheet Morph. Returns the new image, or null if the user cancels.
Result<GimpImage*> run_morph_procedure(GimpRunMode mode, GimpDrawable** drawables,
                                       GimpProcedureConfig* config);

}  // namespace rubbersheet
