// Questions about a drawable: where it lies, what it holds, and what GIMP allows on it. "The
// layer's plane", here and elsewhere, means coordinates whose origin is the drawable's top-left
// corner.
#pragma once

#include <libgimp/gimp.h>

#include <map>
#include <string>
#include <vector>

#include "rubbersheet/geometry.h"
#include "rubbersheet/result.h"

namespace rubbersheet {

std::string name_of(gpointer item);

/// The drawable's rectangle in its own plane, so with its corner at (0, 0).
Rect rect_of(GimpDrawable* drawable);
/// The position of the drawable's corner in its image.
Point offset_of(GimpDrawable* drawable);
/// The image's canvas in the drawable's plane.
Rect canvas_around(GimpDrawable* drawable);
/// True if the drawable is its image's only layer, so that the canvas may be cropped to suit it.
bool owns_canvas(GimpDrawable* drawable);

/// All of the drawable's filters, ours or not, from the top of the stack down.
std::vector<GimpDrawableFilter*> filters_of(GimpDrawable* drawable);
/// Null unless the drawable is a layer that has a mask.
GimpDrawable* mask_of(GimpDrawable* drawable);
/// The rectangles of a group's children in the group's plane, by tattoo, which is GIMP's lasting
/// number for an item. Empty for other drawables.
std::map<guint, Rect> children_of(GimpDrawable* group);

/// GIMP 3.0 keeps editable filters only on layers. On masks and channels they must be merged.
bool can_take_filter(GimpDrawable* drawable);
/// A filter cannot be merged into a group.
bool can_merge(GimpDrawable* drawable);
/// False where the size follows from something else: a group's children, a text, a linked file, a
/// path, or the image.
bool can_resize(GimpDrawable* drawable);

/// Fails if the drawable's pixels or alpha are locked, or it has a floating selection.
Status check_can_change(GimpDrawable* drawable);
/// Fails if the layer's position and size are locked, or those of a group around it.
Status check_position_free(GimpDrawable* drawable);

}  // namespace rubbersheet
