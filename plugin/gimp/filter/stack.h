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

/// The positions of our filters, from the top down.
std::vector<std::size_t> our_filter_positions(GimpDrawable* drawable);
/// The position of our topmost filter.
std::optional<std::size_t> find_our_filter(GimpDrawable* drawable);
Options options_of_filter(GimpDrawable* drawable, std::size_t position);

/// What a filter has besides its options: its name and how it is blended.
struct FilterAppearance {
  std::string name;
  double opacity = 1;
  GimpLayerMode mode = GIMP_LAYER_MODE_REPLACE;
  bool visible = true;
};
FilterAppearance appearance_of_filter(GimpDrawable* drawable, std::size_t position);
FilterAppearance default_appearance();

/// Adds a filter on top, or merges one into the pixels beneath all others.
Status add_filter(GimpDrawable* drawable, const Options& options,
                  const FilterAppearance& appearance, bool merge);

struct FilterEdit {
  Options options;
  FilterAppearance appearance;
};
/// Changes the filters at these positions. Returns the drawable, or the copy that has had to take
/// its place.
Result<GimpDrawable*> edit_filters(GimpDrawable* drawable,
                                   const std::map<std::size_t, FilterEdit>& edits);

}  // namespace rubbersheet
