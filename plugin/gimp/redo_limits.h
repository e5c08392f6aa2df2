// What GIMP 3.0 gets wrong when a change of filters is undone and redone. Each text is empty where
// it does not apply.
#pragma once

#include <libgimp/gimp.h>

#include <string>

namespace rubbersheet {

/// For an edit that puts a copy in the layer's place.
std::string redo_of_copy_notice(GimpDrawable* layer);
/// For a filter that is added above others.
std::string redo_order_notice(GimpDrawable* layer);

}  // namespace rubbersheet
