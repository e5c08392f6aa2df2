// Two things in GIMP that the user must be told about. A filter on a pass-through group also gets
// the layers beneath the group, and GIMP 3.0 redoes some changes of filters wrongly. Each notice is
// empty where it does not apply.
#pragma once

#include <libgimp/gimp.h>

#include <string>

namespace rubbersheet {

/// What the user should know before a pass-through group is warped.
std::string pass_through_notice(GimpDrawable* drawable);

/// Makes a pass-through group a normal one, if it would look the same.
void end_needless_pass_through(GimpDrawable* drawable);

/// For an edit that puts a copy in the layer's place.
std::string redo_of_copy_notice(GimpDrawable* layer);
/// For a filter that is added above others.
std::string redo_order_notice(GimpDrawable* layer);

}  // namespace rubbersheet
