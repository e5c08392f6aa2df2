// Our filters in a drawable's stack: finding them, and changing them in a way that can be undone.
// A position counts from the top of the stack. No selection may exist during a change.
#pragma once

#include <libgimp/gimp.h>

#include <map>
#include <optional>
#include <vector>

#include "rubbersheet/options.h"

namespace rubbersheet {

/// Fails unless the GEGL operation is installed, and is of the same version as this plug-in.
Status check_operation();

/// From the top down.
std::vector<std::size_t> positions_of_ours(GimpDrawable* drawable);
/// The topmost of those.
std::optional<std::size_t> find_our_filter(GimpDrawable* drawable);
Options options_of_filter(GimpDrawable* drawable, std::size_t position);

/// What a filter has besides its options.
struct FilterLook {
  std::string name;
  double opacity = 1;
  GimpLayerMode mode = GIMP_LAYER_MODE_REPLACE;
  bool visible = true;
};
FilterLook look_of_filter(GimpDrawable* drawable, std::size_t position);
FilterLook plain_look();

/// Adds a filter on top, or merges one into the pixels beneath all others.
Status add_filter(GimpDrawable* drawable, const Options& options, const FilterLook& look,
                  bool merge);

struct FilterEdit {
  Options options;
  FilterLook look;
};
/// Changes the filters at these positions. Returns the drawable, or the copy that has had to take
/// its place.
Result<GimpDrawable*> edit_filters(GimpDrawable* drawable,
                                   const std::map<std::size_t, FilterEdit>& edits);

}  // namespace rubbersheet
