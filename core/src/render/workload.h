#pragma once

#include "render/plan.h"
#include "rubbersheet/render.h"

namespace rubbersheet {

/// Fails, with advice, if rendering a picture like the input would take more than about ten seconds
/// a megapixel on two cores. It counts the work at a grid of pixels, so the answer is always the
/// same. `field` is made from `map`. Returns the work of the field for each pixel.
double check_workload(const Field& field, const Map& map, const Options& options,
                      const Sampling& sampling, Zoom zoom);

}  // namespace rubbersheet
