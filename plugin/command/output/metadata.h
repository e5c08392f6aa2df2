// What of a picture's metadata is still true after a warp.
#pragma once

#include "pictures/picture.h"

namespace rubbersheet::cli {

/// Removes what describes the input's own pixels, or the way they were stored.
void drop_stale_metadata(VipsImage* image);

/// Removes what says that the pixels are colours, for an image of plain numbers.
void drop_colour_metadata(VipsImage* image);

/// Notices about what is kept although a warp may falsify it.
std::vector<Notice> metadata_notices(const Picture& picture);

/// A notice of the kinds of `input`'s metadata that the file at `output` lacks. None if it has them
/// all.
std::vector<Notice> lost_metadata_notices(const Picture& input, const std::string& output);

}  // namespace rubbersheet::cli
