// Two pictures can match in more than one way: by their sky and by their ground, by a ghost of the
// stars, or anywhere along a pattern that repeats.
#pragma once

#include "match/stars/growth.h"

namespace rubbersheet {

bool is_part_of(const Seed& seed, const Growth& growth);

/// Fails if a seed that is about as good as the best, and leads the blind guesses by `convincing`,
/// gives the growth's stars other twins.
void refuse_repeats(const Growth& growth, const Seeds& seeds, double convincing);

/// Of two growths that both convince. Fails if nothing can tell which is right.
Growth better_of(const Growth& first, const Growth& second, const Catalogue& source);

}  // namespace rubbersheet
