// The image's selection as the `region` option.
#pragma once

#include <libgimp/gimp.h>

#include "rubbersheet/result.h"

namespace rubbersheet {

/// The image's selection as a region in the drawable's plane, with its outline where the marching
/// ants run. Empty if nothing or everything is selected. It fails if none of it is on the drawable.
Result<std::string> selected_region(GimpDrawable* drawable);

}  // namespace rubbersheet
