// What the user edits, and how it is kept in a filter. Nothing in this folder needs a display.
#pragma once

#include <optional>

#include "rubbersheet/placement.h"

namespace rubbersheet {

/// A layer's rectangle before and after a change, each in its own coordinates, and the transform
/// from the old coordinates to the new.
struct LayerMove {
  Rect from;
  Rect to;
  Move move;

  friend bool operator==(const LayerMove&, const LayerMove&) = default;
};

/// The change by which `layer` is enlarged to `grown`, which is given in the coordinates of
/// `layer`.
LayerMove layer_grown(const Rect& layer, const Rect& grown);

/// How a page is straightened from its corners.
struct PageSettings {
  Rect picture;
  /// An index into papers().
  std::size_t paper = 0;
  bool crops = true;

  friend bool operator==(const PageSettings&, const PageSettings&) = default;
};

struct Document {
  /// Relative to the layer.
  std::vector<Pair> pairs;
  /// The options of Stage::points are at their defaults, because `pairs` takes their place.
  Options options;
  /// The change that the pairs have followed, which the layer's other warps have yet to follow.
  std::optional<LayerMove> followed = {};
  /// Set while a page is straightened. The filter does not store it; page_settings_of() infers it.
  std::optional<PageSettings> page = {};

  friend bool operator==(const Document&, const Document&) = default;
};

/// The border pins that the document's warp has.
std::vector<Pair> border_pins_of(const Document& document, const Rect& layer);

/// `options` with the points stage back at its defaults.
Options without_points(Options options);

/// The filter's options for a layer that covers `layer`. The input's extent changes during a merge,
/// and files move, so they hold the points as text, border pins included, and the layer's size.
Options to_stored(const Document& document, const Rect& layer);
/// The same for a filter that is merged at once, and so has no change of size to follow.
Options to_merged(const Document& document, const Rect& layer);
/// True if to_stored() or to_merged() wrote these options, in any release.
bool is_stored_form(const Options& options);

struct Reopened {
  Document document;
  /// The layer that it was made for, if that was recorded.
  std::optional<Rect> layer;
};

/// The reverse of to_stored(). It also takes filters that GIMP's own editor or a script has set.
/// With `layer`, the points are placed where the operation would put them on that layer.
Result<Reopened> from_stored(const Options& stored, const std::optional<Rect>& layer = {});

/// True if two regions have the same outline, but for the rounding of a move there and back.
bool is_same_region(const std::string& a, const std::string& b);

/// True if they have the same pairs and fit, but for the rounding that an XCF file brings.
bool is_same_warp(const Document& a, const Document& b);

/// The document whose warp undoes this one's.
Document inverse_document(Document document, const Rect& layer);

/// `document` for the same picture after its layer has changed. Border pins that no longer lie on
/// the border go with the picture, as ordinary pairs.
Document for_moved_layer(Document document, const LayerMove& move);

/// `document` for the same picture after its layer has grown from `old_layer` to `new_layer`, both
/// in the old layer's coordinates. Border pins stay where they were, as ordinary pairs.
Document for_enlarged_layer(Document document, const Rect& old_layer, const Rect& new_layer);

/// The document that lays a layer onto a reference, with `found` as find_pairs() gave them for the
/// two pictures' own coordinates. `reference` is its rectangle in the layer's plane. The fit is
/// Model::automatic and nothing else. The rendering stays as in `options`, and covers the
/// reference.
Document aligned_document(std::vector<Pair> found, const Rect& layer, const Rect& reference,
                          Options options);

/// Unpins the border. If its edge pixels were repeated to fill gaps, that ends too.
void release_border(Options& options);

/// Sets whether the output grows with the warp. An enlarged layer has an empty margin, so repeating
/// its edge pixels would be useless. A pinned border gets that repetition back when enlarging ends.
void set_enlarging(Options& options, bool enlarges);

/// Makes the output `rect`, or the input's if that is empty.
void set_output(Options& options, const Rect& rect);

/// Makes the output `layer` and as much more as `wanted` needs.
void cover_with_output(Options& options, const Rect& layer, const Rect& wanted);

}  // namespace rubbersheet
