// Telling the user which pairs a map misses.
#pragma once

#include "geometry/match.h"
#include "maps/map.h"
#include "rubbersheet/result.h"

namespace rubbersheet {

/// A sentence that says which pair `map` misses most, and by how much.
std::string describe_worst_miss(std::span<const Match> matches, const Map& map);

/// Notices for the exact pairs and the border pins that `map` does not meet.
std::vector<Notice> describe_unmet_exact(std::span<const Match> matches, const Map& map);

}  // namespace rubbersheet
