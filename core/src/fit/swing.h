#pragma once

#include "fit/record.h"

namespace rubbersheet {

/// A notice if the fit has a `domain`, and strays far from its trend in the picture, or in that
/// domain where the picture's size is unknown.
std::optional<std::string> describe_swing(const FitRecord& record,
                                          const std::optional<Rect>& input);

}  // namespace rubbersheet
