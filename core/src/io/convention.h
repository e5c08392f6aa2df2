#pragma once

#include "io/reading.h"

namespace rubbersheet {

/// `move`, a format's convention, under these options. Fractions of a picture know no half pixel.
Move convention_under(const Options& options, const Move& move);

/// `p` moved. Fails if that takes it past the limit of a coordinate.
Point converted(const Move& move, Point p);

}  // namespace rubbersheet
