// How pairs lie over the pictures.
#pragma once

#include <vector>

#include "geometry/box.h"

namespace rubbersheet {

/// The indices of at most `count` of `places`, which come best first: the best of each cell of a
/// grid, then the second best of each, and so on. They come in ascending order.
std::vector<std::size_t> best_all_over(std::span<const Point> places, std::size_t count);

/// The share of `overlap`, an even sample of it, that lies among `places` or close to one.
double coverage_of(std::span<const Point> places, std::span<const Point> overlap);

}  // namespace rubbersheet
