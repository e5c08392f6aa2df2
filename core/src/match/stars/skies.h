#pragma once

#include "base/execution.h"
#include "match/stars/star.h"
#include "rubbersheet/match.h"

namespace rubbersheet {

/// Fails, with the reason, if the two do not show the same stars.
Matching match_skies(const Sky& source_sky, const Sky& target_sky, const Execution& execution);

}  // namespace rubbersheet
