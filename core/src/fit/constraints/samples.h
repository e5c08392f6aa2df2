// Subsets of many matches, on which a search can try its guesses cheaply, and grids of places at
// which to test a map.
#pragma once

#include "geometry/box.h"
#include "geometry/match.h"

namespace rubbersheet {

/// About `count` matches in four patches of neighbours. That keeps the density of the points, on
/// which the best smoothing and shape depend.
std::vector<Match> sample_patches(std::span<const Match> matches, std::size_t count);

/// The `near` matches closest to each of `places`, and about `far` more from all over. If
/// `weighted`, each of the latter weighs as much as those that it stands for.
std::vector<Match> sample_around(std::span<const Match> matches, std::span<const Point> places,
                                 std::size_t near, std::size_t far, bool weighted);

/// The corners of `cells` by `cells` equal cells that cover `box`, row by row.
std::vector<Point> grid_over(const Box& box, int cells);

}  // namespace rubbersheet
