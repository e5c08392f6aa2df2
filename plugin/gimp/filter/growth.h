// Enlarging a layer to hold its warp. A filter can reach past its layer, but GIMP 3.0 loses what
// lies to the left when it is merged.
#pragma once

#include <libgimp/gimp.h>

#include "filter/notes.h"
#include "rubbersheet/inspect.h"

namespace rubbersheet {

struct Growth {
  /// The filter's output, and the layer that holds it. Both are in the present layer's coordinates.
  OutputExtent output;
  Rect layer;
};

/// The margin that the layer was given for the filter `replaced`, which may be null, needs no room
/// unless something has been painted there. With `only_painted`, which is for a warp that has no
/// filter beneath it, nor does any other empty part. Fails if the layer would have to grow and is
/// locked.
Result<Growth> plan_growth(GimpDrawable* drawable, const Warp& warp, const Options& options,
                           const WarpNote* replaced, bool only_painted);

/// Puts the output's rectangle in terms that do not depend on the input's extent.
void fix_extent(Options& options, const Growth& growth);

}  // namespace rubbersheet
