// Running the procedure on a layer that it has warped already.
#pragma once

#include "filter.h"
#include "rubbersheet/placement.h"

namespace rubbersheet {

/// The pairs and options of a call, on the drawable as it is now. A call that repeats the sources
/// for which the layer was enlarged still measures from the old boundary, unless it adds a filter.
Result<Placed> place_call(GimpDrawable* drawable, std::span<const Pair> pairs,
                          const Options& options, bool new_filter);

/// For Repeat Last: makes `request` add to a warp that it would discard. True if there was one.
bool spare_present_warp(GimpDrawable* drawable, WarpRequest& request);

}  // namespace rubbersheet
