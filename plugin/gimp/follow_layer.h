#pragma once

#include "filter.h"

namespace rubbersheet {

/// Moves the layer's warps with what has been done to it, as one undo step, and returns what the
/// user should know. `merge`, `warp_mask` and `region`, unless it is empty, then apply to the
/// topmost. On failure, which includes not being able to tell, the image is untouched.
Result<std::vector<std::string>> follow_layer(GimpDrawable* layer, bool merge, bool warp_mask,
                                              const std::string& region);

}  // namespace rubbersheet
