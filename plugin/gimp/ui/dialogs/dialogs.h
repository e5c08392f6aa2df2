// The plug-in's three dialogs. Each returns nothing if the user cancels, and none touches the
// image.
#pragma once

#include <libgimp/gimp.h>

#include <optional>
#include <span>
#include <vector>

#include "filter/apply.h"
#include "rubbersheet/match.h"

namespace rubbersheet {

/// Lets the user edit the drawable's warp, or make one. `last` is how the plug-in was last used.
std::optional<WarpRequest> run_warp_dialog(GimpDrawable* drawable, const Options& last);

struct AlignChoice {
  GimpLayer* reference;
  Subject subject;
};

/// Asks what to align `layers` with, starting from `offered`.
std::optional<AlignChoice> run_align_dialog(std::span<GimpDrawable* const> layers,
                                            const AlignChoice& offered);

inline constexpr int kUsualFrames = 10;
inline constexpr int kMostFrames = 1000;

struct MorphRequest {
  GimpDrawable* first;
  GimpDrawable* second;
  /// Each end is relative to its own drawable.
  std::vector<Pair> pairs = {};
  Options options = {};
  /// With the first and the last.
  int frames = kUsualFrames;
};

/// Lets the user pair two pictures side by side, starting from `offered`.
std::optional<MorphRequest> run_morph_dialog(const MorphRequest& offered);

}  // namespace rubbersheet
