// A layer's filters of ours together with their notes, read before a change and written after it.
#pragma once

#include "editor/document.h"
#include "filter_stack.h"
#include "notes/notes.h"

namespace rubbersheet {

struct LayerWarp : WarpNote {
  std::size_t position = 0;
  /// False if the notes know nothing of this filter, and so the thumbnail is not of its time.
  bool is_noted = false;
};

struct LayerWarps {
  /// From the top down, with the options that the filters have now.
  std::vector<LayerWarp> present;
  /// Those of which only the notes are left, from the top down.
  std::vector<WarpNote> lost;
  std::optional<LayerNotes> notes;
};

LayerWarps read_warps(GimpDrawable* drawable);

/// The same warp after the layer has moved. A filter that cannot be read stays as it is.
Options carried_options(const Options& stored, const LayerMove& move);
void carry(WarpNote& warp, const LayerMove& move);

/// Takes a new thumbnail, and notes `warps`, which are from the top down.
void note_warps(GimpDrawable* layer, std::vector<WarpNote> warps);

/// By tattoo, relative to the group's corner. Empty for other drawables.
std::map<guint, Rect> children_of(GimpDrawable* group);

}  // namespace rubbersheet
