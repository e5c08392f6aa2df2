// Reading a drawable's pixels, with or without its filters. The image is never touched.
#pragma once

#include <libgimp/gimp.h>

#include <functional>

#include "common/owned.h"
#include "rubbersheet/match.h"

namespace rubbersheet {

/// A private copy of a drawable's pixels, with all but the top `skipped` of its filters applied.
/// Unlike the drawable's own buffer, any thread may read it. If filters are applied, `adjust` may
/// first change them on a scratch copy of the layer.
Ref<GeglBuffer> copy_pixels(GimpDrawable* drawable, std::size_t skipped,
                            const std::function<void(GimpDrawable*)>& adjust = {});

/// A private copy of all that a scratch image shows. A layer is added to that image meanwhile.
Ref<GeglBuffer> copy_visible(GimpImage* scratch);

/// The pixels without any of the drawable's own filters. Only the main thread may read them.
Ref<GeglBuffer> unfiltered_pixels(GimpDrawable* drawable);

/// Finds the features for matching in a private copy, which is read at its own precision.
Result<Features> features_of(GeglBuffer* pixels, Subject subject, const FitContext& context);

}  // namespace rubbersheet
