// Applying a warp to a drawable, with all that has to change with it: the layer's size, its mask,
// its other warps and its notes.
#pragma once

#include <libgimp/gimp.h>

#include "editor/document.h"
#include "layer/paths.h"
#include "rubbersheet/warp.h"

namespace rubbersheet {

struct WarpRequest {
  Document document;
  bool merge = false;
  /// Add a filter even if there is one to edit.
  bool new_filter = false;
  bool write_paths = false;
  bool warp_mask = false;
  /// The document was restored from the lowest of the layer's lost warps. The notes then keep the
  /// other lost warps.
  bool restores = false;
  /// The editor has shown the notices on the fit, the mask, the group and any lost warp.
  bool is_reviewed = false;
  /// The document's warp, if it is known already.
  std::optional<Warp> fitted = {};
};

/// How many filters, from the top of the stack, do not feed the warp that `request` describes.
std::size_t filters_not_beneath(GimpDrawable* drawable, const WarpRequest& request);

/// Fails if `request`, whose fit is `warp`, cannot be applied to the drawable.
Status check_request(GimpDrawable* drawable, const WarpRequest& request, const Warp& warp);

/// True if the warp's output would reach past the drawable, or if that cannot be told.
bool enlarges_layer(GimpDrawable* drawable, const WarpRequest& request);

/// Applies the warp as one undo step, and returns what the user should know about it. What
/// check_request() refuses leaves the image untouched. A copy may take the drawable's place.
Result<std::vector<std::string>> apply_warp(GimpDrawable* drawable, WarpRequest request);

}  // namespace rubbersheet
