// Declaring and reading the arguments that several procedures share.
#pragma once

#include <libgimp/gimp.h>

#include "rubbersheet/options.h"

namespace rubbersheet {

/// One argument that takes the names of `choices`. `label` and `help` are translated already.
void add_choice(GimpProcedure* procedure, const char* name, const char* label, const char* help,
                std::span<const Choice> choices, int initial);

void add_option(GimpProcedure* procedure, const OptionSpec& spec, const Options& defaults = {});

/// While a layer's mask is being edited, GIMP passes the mask. This has its layer instead.
std::vector<GimpDrawable*> layers_of_drawables(GimpDrawable** drawables);

bool is_on(GimpProcedureConfig* config, const char* name);

void add_warp_mask_argument(GimpProcedure* procedure);

}  // namespace rubbersheet
