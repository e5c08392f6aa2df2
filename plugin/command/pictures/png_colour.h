// A PNG may describe its colours by gAMA and cHRM chunks, which libvips neither reads nor writes.
#pragma once

#include "pictures/picture.h"

namespace rubbersheet::cli {

/// Gives a PNG that has no ICC profile the one that those chunks amount to, as GIMP does.
void add_profile_from_chunks(Picture& png);

}  // namespace rubbersheet::cli
