// Keeping a layer's notes in its image. They are saved with the XCF, also by a GIMP that has no
// Rubbersheet, and are undone and redone with the filters.
#pragma once

#include "notes/notes.h"

namespace rubbersheet {

/// Its own, or for a duplicated or pasted layer those of a layer with the same filter.
std::optional<LayerNotes> load_notes(GimpDrawable* layer);

/// Notes of no warp are removed.
void save_notes(GimpDrawable* layer, const LayerNotes& notes);

}  // namespace rubbersheet
