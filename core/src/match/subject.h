// Whether two pictures are matched as stars or as pictures.
#pragma once

#include "match/features.h"

namespace rubbersheet {

/// `known` leads the search of pictures, and may be empty.
Matching match_by_subject(const Features::State& source, const Features::State& target,
                          std::span<const Match> known, const Execution& execution);

}  // namespace rubbersheet
