// What the user edits, and how it is kept in a filter. Nothing in this folder needs a display.
#pragma once

#include <optional>

#include "rubbersheet/points.h"

namespace rubbersheet {

struct Document {
  /// Relative to the layer.
  std::vector<Pair> pairs;
  /// Those of the points stage are at their defaults.
  Options options;

  friend bool operator==(const Document&, const Document&) = default;
};

/// The border pins that the document's warp has.
std::vector<Pair> pins_of(const Document& document, const Rect& layer);

/// `options` with the points stage back at its defaults.
Options without_points(Options options);

/// The filter's options for a layer that covers `layer`. The input's extent changes during a merge,
/// and files move, so they hold the points as text, border pins included.
Options to_stored(const Document& document, const Rect& layer);

struct Reopened {
  Document document;
  /// The layer that it was made for, if that was recorded.
  std::optional<Rect> layer;
};

/// The reverse. It also takes filters that GIMP's own editor or a script has set.
Result<Reopened> from_stored(const Options& stored);

/// `document` for the same picture after its layer has grown from `old_layer` to `new_layer`, both
/// in the old layer's coordinates. Border pins stay where they were, as ordinary pairs.
Document for_enlarged_layer(Document document, const Rect& old_layer, const Rect& new_layer);

/// The document that lays a layer onto a reference, with `found` as find_pairs() gave them for the
/// two pictures' own coordinates. `reference` is its rectangle in the layer's plane. The fit is
/// Model::automatic and nothing else. The rendering stays as in `options`, and covers the
/// reference.
Document aligned_document(std::vector<Pair> found, const Rect& layer, const Rect& reference,
                          Options options);

/// Makes the output `layer` and as much more as `wanted` needs.
void cover(Options& options, const Rect& layer, const Rect& wanted);

/// `document` for a layer that was scaled.
Document for_scaled_layer(Document document, const Rect& old_layer, const Rect& new_layer);

}  // namespace rubbersheet
