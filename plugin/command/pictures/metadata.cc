#include "pictures/metadata.h"

#include "pictures/fits_writer.h"
#include "rubbersheet/message.h"

namespace rubbersheet::cli {

void drop_stale_metadata(VipsImage* image) {
  for (const char* name : {"jpeg-thumbnail-data", VIPS_META_N_PAGES, VIPS_META_PAGE_HEIGHT,
                           "palette", "palette-bit-depth"}) {
    vips_image_remove(image, name);
  }
  // Mixing makes levels between those of a picture of 1, 2 or 4 bits.
  if (number_field(image, "bits-per-sample") < 8) vips_image_remove(image, "bits-per-sample");
}

void drop_colour_metadata(VipsImage* image) {
  vips_image_remove(image, VIPS_META_ICC_NAME);
  vips_image_remove(image, "bits-per-sample");
  image->Type = VIPS_INTERPRETATION_scRGB;
}

std::vector<std::string> metadata_notices(const Picture& picture) {
  std::vector<std::string> notices;
  for (const std::string& card : fits_cards(picture.image.get())) {
    const std::string keyword = keyword_of(card);
    if (keyword == "CRPIX1") {
      notices.push_back(message(
          "The world coordinates in the header of {0} are copied as they are, and do not follow "
          "the warp.",
          picture.path));
    } else if (keyword == "BAYERPAT" && picture.layout.colours == 1) {
      notices.push_back(message(
          "{0} is a Bayer mosaic, whose colours a warp mixes. Debayer it first.", picture.path));
    }
  }
  return notices;
}

}  // namespace rubbersheet::cli
