// Hot pixels and the ground do not move, and would match with great confidence.
#pragma once

#include "match/stars/growth.h"
#include "rubbersheet/match.h"

namespace rubbersheet {

/// In pixels: how well a hot pixel repeats, and how far a tree sways.
inline constexpr double kHotPixelMove = 0.6;
inline constexpr double kGroundMove = 3;

/// For each star of the source, the star of the target within `reach` of its place, or kNoStar.
std::vector<std::uint32_t> still_twins(const Catalogue& source, const Catalogue& target,
                                       double reach);

/// `sky` without what the two pictures show to be hot pixels that were spread too widely for
/// remove_spikes(), and without the ripples that compression leaves around them.
Sky without_hot_pixels(const Sky& sky, const Sky& other);

/// True if pairs that did not move are not the sky's, since each picture has other stars.
bool skies_differ(const Catalogue& source, const Catalogue& target, const Matching& still);

}  // namespace rubbersheet
