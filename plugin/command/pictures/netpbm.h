// What libvips overlooks in PGM and PPM files: a bad header, text that ends early, and a white
// that is not 255 or 65535.
#pragma once

#include "pictures/picture.h"

namespace rubbersheet::cli {

/// The value that stands for white, or 0 for bits and floats. An error if the file is damaged.
Result<int> white_of_netpbm(const std::string& path);

/// Stretches the values, with a notice, so that `white` is the largest that their type can hold.
Status stretch_to_full_range(Picture& picture, int white);

}  // namespace rubbersheet::cli
