// The procedure's arguments: its own, and one for each option.
#pragma once

#include <libgimp/gimp.h>

#include "filter.h"

namespace rubbersheet {

void add_arguments(GimpProcedure* procedure);

/// One argument that takes the names of `choices`. `label` and `help` are translated already.
void add_choice(GimpProcedure* procedure, const char* name, const char* label, const char* help,
                std::span<const Choice> choices, int initial);

void add_option(GimpProcedure* procedure, const OptionSpec& spec, const Options& defaults = {});

/// While a layer's mask is being edited, GIMP passes the mask. This has its layer instead.
std::vector<GimpDrawable*> layers_meant(GimpDrawable** drawables);

bool is_on(GimpProcedureConfig* config, const char* name);

/// The selection, if there is one and `use-selection` is on. Otherwise it is empty.
Result<std::string> region_asked_for(GimpProcedureConfig* config, GimpDrawable* drawable);

/// What the arguments in `config` ask for. Paths win over points text and files.
Result<WarpRequest> read_request(GimpProcedureConfig* config, GimpDrawable* drawable);

/// The reverse, so that Repeat Last can do it again.
void write_request(const WarpRequest& request, GimpDrawable* drawable, GimpProcedureConfig* config);

void add_warp_mask_argument(GimpProcedure* procedure);

}  // namespace rubbersheet
