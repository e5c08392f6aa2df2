// FITS is written with cfitsio. libvips's own writer clips signed integers at 0, repeats the
// header's structural keywords, holds the whole picture in memory, and misreads brackets in a path.
#pragma once

#include "pictures/library.h"

namespace rubbersheet::cli {

/// Each band becomes a plane, and the cards of a FITS input are kept. If it fails, vips_reason()
/// says why.
bool write_fits(VipsImage* image, const std::string& path);

}  // namespace rubbersheet::cli
