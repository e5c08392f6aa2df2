// Reading and writing GIMP's paths.
#pragma once

#include <libgimp/gimp.h>

#include "editor/path_pairing.h"

namespace rubbersheet {

/// The pairs that two paths describe, relative to `drawable`. Either path may be null.
Result<std::vector<Pair>> pairs_from_paths(GimpDrawable* drawable, Pairing pairing,
                                           GimpPath* source, GimpPath* target);

/// Adds a source path and a target path whose anchors are the pairs in use.
void write_paths(GimpDrawable* drawable, std::span<const Pair> pairs);

}  // namespace rubbersheet
