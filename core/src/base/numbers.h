#pragma once

#include <cstddef>
#include <limits>

namespace rubbersheet {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
/// Stands in a list of numbers for one that could not be worked out.
inline constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();

/// Vector code takes arrays whose length is a multiple of this.
inline constexpr std::size_t kLanes = 8;

constexpr std::size_t padded(std::size_t count) { return (count + kLanes - 1) / kLanes * kLanes; }

}  // namespace rubbersheet
