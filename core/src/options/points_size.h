#pragma once

#include <optional>

#include "rubbersheet/geometry.h"
#include "rubbersheet/options.h"

namespace rubbersheet {

/// Options::points_size as a rectangle at the origin. Empty if it is not set; fails if it is no
/// size.
std::optional<Rect> points_size_of(const Options& options);

}  // namespace rubbersheet
