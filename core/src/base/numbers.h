#pragma once

#include <limits>

namespace rubbersheet {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
/// Stands in a list of numbers for one that could not be worked out.
inline constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();

}  // namespace rubbersheet
