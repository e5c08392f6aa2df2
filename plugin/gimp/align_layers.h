// Aligning layers with a reference by what they show.
#pragma once

#include <libgimp/gimp.h>

#include "rubbersheet/match.h"

namespace rubbersheet {

struct LayerOutcome {
  std::string name;
  bool aligned = false;
  /// The match's summary, or why the layer was left alone.
  std::string text = {};
  std::vector<std::string> notices = {};
};

/// Gives each of `layers` a filter that lays it onto `reference` as that is shown, all in one undo
/// step. There is an outcome for each but the reference. On failure, and if none is aligned, the
/// image is untouched.
Result<std::vector<LayerOutcome>> align_layers(GimpImage* image,
                                               std::span<GimpDrawable* const> layers,
                                               GimpDrawable* reference, Subject subject,
                                               bool warp_masks);

}  // namespace rubbersheet
