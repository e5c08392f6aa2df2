// What has to be true before a warp can be applied. Each error says what to do.
#pragma once

#include "filter.h"

namespace rubbersheet {

Error missing_operation();

/// The operation is installed, and matches this plug-in.
Status check_operation();

/// The same, and the drawable may be changed.
Status check_can_warp(GimpDrawable* drawable);

/// The layer's position and size are not locked, nor are those of a group around it.
Status check_position_free(GimpDrawable* drawable);

bool can_take_filter(GimpDrawable* drawable);
bool can_merge(GimpDrawable* drawable);
/// False where the size follows from something else: a group's children, a text, a linked file, a
/// path, or the image.
bool can_resize(GimpDrawable* drawable);

}  // namespace rubbersheet
