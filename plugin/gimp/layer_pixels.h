#pragma once

#include <libgimp/gimp.h>

#include <memory>

#include "common/owned.h"
#include "editor/document.h"
#include "rubbersheet/match.h"

namespace rubbersheet {

/// A private copy of a drawable's pixels, with all but the top `skipped` of its filters applied.
/// Unlike the drawable's own buffer, any thread may read it. The image is not touched.
/// The warps among those filters are shown as they will be once they have `followed`.
Ref<GeglBuffer> copy_pixels(GimpDrawable* drawable, std::size_t skipped,
                            const std::optional<LayerMove>& followed = {});

/// Such a copy of all that a private image shows.
Ref<GeglBuffer> copy_visible(GimpImage* scratch);

/// Without any of the drawable's own filters, and only for the main thread.
Ref<GeglBuffer> unfiltered_pixels(GimpDrawable* drawable);

/// What matching needs of such a copy, read at its own precision.
Result<Features> features_of(GeglBuffer* pixels, Subject subject, const FitContext& context);

/// Fetching a layer from GIMP is slow. While this lasts, one copy serves all who read its own
/// pixels, which must not change meanwhile.
class KeptCopy {
 public:
  explicit KeptCopy(GimpDrawable* drawable);
  ~KeptCopy();
  KeptCopy(const KeptCopy&) = delete;
  KeptCopy& operator=(const KeptCopy&) = delete;
};

}  // namespace rubbersheet
