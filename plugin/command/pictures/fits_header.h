// The header of a FITS picture, which travels as its image's metadata.
#pragma once

#include "pictures/picture.h"

namespace rubbersheet::cli {

/// libvips gives only the cards of the unit that holds the image, and for a compressed image those
/// of its table. This puts the image's true cards in their place, after those of an empty primary
/// unit, and adds a notice if there are further images.
void complete_fits_header(Picture& fits);

/// A card at a time. Empty for a picture of another format.
std::vector<std::string> fits_cards(VipsImage* image);
std::string keyword_of(const std::string& card);

}  // namespace rubbersheet::cli
