// What the core's other folders need to know about a set of options.
#pragma once

#include <optional>
#include <vector>

#include "rubbersheet/geometry.h"
#include "rubbersheet/options.h"

namespace rubbersheet {

/// Options::points_size as a rectangle at the origin. Empty if it is not set; fails if it is no
/// size.
std::optional<Rect> points_size_of(const Options& options);

/// A notice for each option that was set but has no effect, saying what it needs. These are no
/// errors, because GIMP hides the controls that do not apply and keeps their values.
std::vector<Notice> unused_option_notices(const Options& options);

}  // namespace rubbersheet
