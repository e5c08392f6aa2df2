// Enlarging a layer to hold its warp. A filter can reach past its layer, but GIMP 3.0 loses what
// lies to the left when it is merged.
#pragma once

#include <libgimp/gimp.h>

#include "filter/notes.h"
#include "rubbersheet/inspect.h"

namespace rubbersheet {

struct LayerGrowth {
  /// The filter's output, and the layer that holds it. Both are in the present layer's coordinates.
  OutputExtent output;
  Rect layer;
};

/// Finds how far the layer must grow. If it was enlarged for the filter `replaced`, which may be
/// null, that margin counts only where something has been painted on it. `only_painted` leaves out
/// all other empty parts too, and suits a warp that has no filter beneath it. Fails if the layer
/// would have to grow and is locked.
Result<LayerGrowth> plan_growth(GimpDrawable* drawable, const Warp& warp, const Options& options,
                                const WarpNote* replaced, bool only_painted);

/// Puts the output's rectangle in terms that do not depend on the input's extent.
void fix_extent(Options& options, const LayerGrowth& growth);

}  // namespace rubbersheet
