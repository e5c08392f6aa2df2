// A group has an overhang if a child's filter, such as a drop shadow, reaches past the group. GIMP
// then gives the group's own filter a larger input, which our operation would mistake for scaling.
#pragma once

#include <libgimp/gimp.h>

#include <string>

namespace rubbersheet {

/// Only a group can have an overhang.
bool has_overhang(GimpDrawable* drawable);
/// Empty unless the drawable has an overhang.
std::string overhang_notice(GimpDrawable* drawable);

}  // namespace rubbersheet
