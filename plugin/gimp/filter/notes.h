// A warped layer's notes: what is remembered of it besides its filters. They hold a thumbnail, by
// which later changes to the layer are recognised, and a copy of each warp's options. They are
// saved with the XCF, even by a GIMP that has no Rubbersheet, and are undone and redone with the
// filters.
#pragma once

#include <libgimp/gimp.h>

#include <map>
#include <optional>
#include <vector>

#include "rubbersheet/geometry.h"
#include "rubbersheet/options.h"

namespace rubbersheet {

struct WarpNote {
  /// A copy of the filter's options, from which a lost filter can be restored.
  Options options;
  /// Where the layer's old boundary lies, if it was enlarged for this warp.
  std::optional<Rect> before_growth = {};
  /// The warp that was last merged into the layer's mask.
  std::optional<Options> of_mask = {};
};

/// Everything here is as it was when one of the layer's warps was last changed.
struct LayerNotes {
  Rect layer;
  /// From make_thumbnail(), of the layer's own pixels.
  std::string thumbnail = {};
  /// By tattoo, relative to the group's corner.
  std::map<guint, Rect> children = {};
  /// From the top of the stack down.
  std::vector<WarpNote> warps = {};
};

/// The layer's own notes, or for a duplicated or pasted layer those of a layer with the same
/// filter.
std::optional<LayerNotes> load_notes(GimpDrawable* layer);

/// Notes that hold no warp are removed.
void save_notes(GimpDrawable* layer, const LayerNotes& notes);

}  // namespace rubbersheet
