#pragma once

#include <span>

#include "rubbersheet/geometry.h"

namespace rubbersheet {

/// Moran's test: how alike each of `values` is to those at its nearest places, in standard
/// deviations of what independent values would give.
double morans_z(std::span<const Point> places, std::span<const Point> values,
                std::size_t neighbours);

}  // namespace rubbersheet
