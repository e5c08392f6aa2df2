// Whether an output needs alpha, which must be known before its first pixel is written.
#pragma once

#include "rubbersheet/render.h"

namespace rubbersheet::cli {

/// True if an opaque input would leave some pixel of `output` with less alpha than `opaque`.
Result<bool> leaves_uncovered(const Renderer& renderer, const Rect& output, float opaque);

}  // namespace rubbersheet::cli
