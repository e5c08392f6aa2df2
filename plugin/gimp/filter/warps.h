// A layer's warps, which are our filters together with their notes, and how they follow the layer.
// GIMP never tells a filter that its layer was scaled, cropped, flipped or turned, so that is found
// out by comparing the layer with the thumbnail in its notes.
#pragma once

#include <libgimp/gimp.h>

#include "common/owned.h"
#include "editor/document.h"
#include "filter/notes.h"

namespace rubbersheet {

struct LayerWarp : WarpNote {
  std::size_t position = 0;
  /// False if the notes do not mention this filter. The thumbnail may then be from another time.
  bool is_noted = false;
};

struct LayerWarps {
  /// From the top down, with the options that the filters have now.
  std::vector<LayerWarp> present;
  /// Warps whose filter is gone, so that only their notes are left. From the top down.
  std::vector<WarpNote> lost;
  std::optional<LayerNotes> notes;
};

LayerWarps read_warps(GimpDrawable* drawable);

/// The same warp after the layer has moved. A filter that cannot be read stays as it is.
Options moved_options(const Options& stored, const LayerMove& move);
void move_note(WarpNote& warp, const LayerMove& move);

/// Takes a new thumbnail, and notes `warps`, which are from the top down.
void note_warps(GimpDrawable* layer, std::vector<WarpNote> warps);

struct LayerChange {
  LayerMove move;
  bool has_moved = false;
  /// Such as "flipped, cropped", translated.
  std::string description;
};

/// Compares the layer with the thumbnail in its notes. `own_pixels` are its unfiltered pixels, for
/// a caller that has them already. It fails, with a sentence for the user, if the change is
/// unclear.
Result<LayerChange> change_since(const LayerNotes& notes, GimpDrawable* layer,
                                 GeglBuffer* own_pixels = nullptr);

/// True if the operation, which follows a scale by itself, has the points where they belong.
bool follows_by_itself(const Options& stored, const LayerMove& move);

struct CatchUp {
  /// For Document::followed.
  std::optional<LayerMove> move = {};
  std::string notice = {};
};
/// How the layer's other warps must move. Applying a warp renews the thumbnail, so this is their
/// last chance to follow the layer. It is for calls that have no editor to ask in, and changes
/// nothing.
CatchUp catch_up(GimpDrawable* layer, bool new_filter);

/// The stored filter `options` as a document for the layer after `move`, which it also records.
Result<Document> followed_document(const Options& options, const LayerMove& move);

/// As copy_pixels(), with our filters among those applied shown as they will be once they have
/// `followed` a change of the layer.
Ref<GeglBuffer> copy_pixels_following(GimpDrawable* drawable, std::size_t skipped,
                                      const std::optional<LayerMove>& followed);

}  // namespace rubbersheet
