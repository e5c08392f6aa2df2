// Other ways in which two pictures that match may match as well.
#pragma once

#include "match/pictures/alignment.h"

namespace rubbersheet::pictures {

/// `guess` shifted to where the middle of the overlap fits nearly as well, as a pattern that
/// repeats does. It looks at `cells` across the overlap.
std::optional<Guess> shifted_rival(const PicturePair& pictures, const Guess& guess, double cells);

/// `guess` after a half turn, or mirrored along either picture's sides, if that fits nearly as
/// well, as it does where the subject is symmetric.
std::optional<Guess> symmetric_rival(const PicturePair& pictures, const Guess& guess, int threads);

}  // namespace rubbersheet::pictures
