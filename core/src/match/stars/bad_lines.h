#pragma once

#include "match/stars/star.h"

namespace rubbersheet {

/// The brighter stretches of a sensor's bad column or row pass for stars, and lie so densely that
/// any two such lines match. This removes what lines up in the middle of one column or row of
/// pixels.
void remove_bad_lines(Sky& sky);

}  // namespace rubbersheet
