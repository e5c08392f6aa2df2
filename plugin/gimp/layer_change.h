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

/// The stored filter `options` as a document for the layer after `move`, which it also records.
Result<Document> followed_document(const Options& options, const LayerMove& move);

}  // namespace rubbersheet
