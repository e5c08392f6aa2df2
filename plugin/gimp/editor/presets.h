// The jobs that the editor offers under "What for", each with the options that suit it.
#pragma once

#include <span>

#include "editor/document.h"

namespace rubbersheet {

enum class Purpose { reshape, align, straighten };

/// What the presets need to know of the layer.
struct LayerTraits {
  Rect rect;
  /// True for a figure on transparency. Otherwise it is taken for a photograph, whose border should
  /// stay in place.
  bool is_cut_out = false;
  bool can_grow = true;
  bool can_crop = true;
};

/// A job in plain words, and the options that suit it.
struct Preset {
  const char* label;
  const char* help;
  Purpose purpose = Purpose::reshape;
  Model model = Model::spline;
  Kernel kernel = Kernel::thin_plate;
  bool affine_part = true;
  bool reject_outliers = false;
  /// How the border of a photograph is pinned. A cut-out is never pinned.
  Pin pin = Pin::none;

  /// `document` with its fit replaced, and with what becomes of the border. The pairs, the amount
  /// and the rest of the rendering stay, and so does the region, unless it is for a page.
  Document applied_to(Document document, const LayerTraits& layer) const;
};

/// An empty editor starts with the first.
std::span<const Preset> presets();

/// The preset that `options` amounts to, whatever its pins and numbers, or null.
const Preset* preset_of(const Options& options);

/// True if the pairs are measurements, whose errors mean something, and not pins that were dragged.
bool is_alignment(const Document& document);

}  // namespace rubbersheet
