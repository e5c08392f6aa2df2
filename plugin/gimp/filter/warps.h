// A layer's filters of ours together with their notes, read before a change and written after it.
#pragma once

#include <libgimp/gimp.h>

#include "common/owned.h"
#include "editor/document.h"
#include "filter/notes.h"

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

struct LayerChange {
  LayerMove move;
  bool has_moved = false;
  /// Such as "flipped, cropped", translated.
  std::string words;
};

/// Compares the layer with the thumbnail in its notes. `own_pixels` are its unfiltered pixels, for
/// a caller that has them already. It fails, with a sentence for the user, if the change is
/// unclear.
Result<LayerChange> change_since(const LayerNotes& notes, GimpDrawable* layer,
                                 GeglBuffer* own_pixels = nullptr);

/// True if the operation, which follows a scale by itself, has the points where they belong.
bool has_kept_up(const Options& stored, const LayerMove& move);

struct CatchUp {
  /// For Document::followed.
  std::optional<LayerMove> move = {};
  std::string notice = {};
};
/// A new warp renews the thumbnail, so it is the last chance for the layer's other warps to follow.
/// This is for calls that have no editor to ask in. It changes nothing.
CatchUp catch_up(GimpDrawable* layer, bool new_filter);

/// The stored filter `options` as a document for the layer after `move`, which it also records.
Result<Document> followed_document(const Options& options, const LayerMove& move);

/// As copy_pixels(), with our filters among those applied shown as they will be once they have
/// `followed` a change of the layer.
Ref<GeglBuffer> copy_pixels_following(GimpDrawable* drawable, std::size_t skipped,
                                      const std::optional<LayerMove>& followed);

}  // namespace rubbersheet
