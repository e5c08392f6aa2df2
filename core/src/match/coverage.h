// How points are distributed over a picture: choosing an even subset, and measuring what they
// cover.
#pragma once

#include <vector>

#include "geometry/box.h"

namespace rubbersheet {

/// Stratified selection: returns the indices, in ascending order, of at most `count` of
/// `positions`, which must be sorted best first. It takes the best point of each cell of a grid,
/// then the second best of each, and so on.
std::vector<std::size_t> select_evenly(std::span<const Point> positions, std::size_t count);

/// The fraction of an overlap that lies among `positions` or close to one of them. `overlap` is an
/// even sample of the overlap.
double coverage_of(std::span<const Point> positions, std::span<const Point> overlap);

}  // namespace rubbersheet
