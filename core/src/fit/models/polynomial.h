#pragma once

#include "fit/fit.h"

namespace rubbersheet {

/// The mean variance, inside the matches' hull, of a polynomial that is fitted to them, in units of
/// one match's variance. It is huge if they lie near a curve, or in a few clusters. They must not
/// lie on one line.
double polynomial_variance_between(std::span<const Match> matches, int degree);

}  // namespace rubbersheet
