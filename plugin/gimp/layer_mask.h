// Masks and channels, which hold no filters and have no alpha. No selection may exist.
#pragma once

#include <libgimp/gimp.h>

#include <optional>

#include "rubbersheet/geometry.h"
#include "rubbersheet/options.h"

namespace rubbersheet {

/// Null unless the drawable is a layer that has one.
GimpDrawable* mask_of(GimpDrawable* drawable);

/// GIMP pads the mask of an enlarged layer with black. This carries the edge of `old_part` on.
void extend_mask(GimpDrawable* mask, const Rect& old_part);

/// Takes back the warp `from` that the mask was given, and gives it the warp `to`. Both are a
/// filter's stored options, for the layer's present size.
Status move_mask(GimpDrawable* mask, const std::optional<Options>& from, const Options& to);

}  // namespace rubbersheet
