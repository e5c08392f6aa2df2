// What has been done to a layer since its warps were placed, which GIMP never tells a filter.
#pragma once

#include "layer_warps.h"

namespace rubbersheet {

struct LayerChange {
  LayerMove move;
  /// Such as "flipped, cropped", translated. Empty if nothing has moved.
  std::string words;
};

/// Fails with a sentence for the user if it cannot be told.
Result<LayerChange> change_since(const LayerNotes& notes, GimpDrawable* layer);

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

}  // namespace rubbersheet
