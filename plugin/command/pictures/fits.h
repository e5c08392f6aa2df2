// FITS, through cfitsio. A picture's header travels as its image's metadata, a card to a field.
#pragma once

#include "pictures/picture.h"

namespace rubbersheet::cli {

/// libvips gives only the cards of the unit that holds the image, and for a compressed image those
/// of its table. This puts the image's true cards in their place, after those of an empty primary
/// unit, and adds a notice if there are further images.
void complete_fits_header(Picture& fits);

/// The header's cards. Empty for a picture of another format.
std::vector<std::string> fits_cards(VipsImage* image);
std::string keyword_of(const std::string& card);

/// Each band becomes a plane, and the cards of a FITS input are kept. If it fails, vips_reason()
/// says why.
bool write_fits(VipsImage* image, const std::string& path);

}  // namespace rubbersheet::cli
