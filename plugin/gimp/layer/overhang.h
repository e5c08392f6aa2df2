// A child's filter, such as a shadow, can reach past its group. GIMP then gives the group's filter
// a larger input, which that cannot tell from a scaled group.
#pragma once

#include <libgimp/gimp.h>

#include <string>

namespace rubbersheet {

/// False for all but groups.
bool has_overhang(GimpDrawable* drawable);
/// Empty unless it has.
std::string overhang_notice(GimpDrawable* drawable);

}  // namespace rubbersheet
