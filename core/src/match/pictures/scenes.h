// Pairs for photographs, scans and tissue.
#pragma once

#include "match/pictures/search.h"
#include "rubbersheet/match.h"

namespace rubbersheet::pictures {

/// Fails, with the reason, if the pictures do not match. `known` may be empty.
Matching match_scenes(const Scene& source, const Scene& target, std::span<const Match> known,
                      const Execution& execution);

}  // namespace rubbersheet::pictures
