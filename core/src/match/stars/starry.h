#pragma once

#include "match/plane.h"

namespace rubbersheet {

/// True if what stands out in the picture is mostly bright points, and not edges or texture.
bool is_starry(const GreyPlane& plane);

}  // namespace rubbersheet
