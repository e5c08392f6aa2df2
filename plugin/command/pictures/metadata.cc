#include "pictures/metadata.h"

#include "pictures/fits_header.h"
#include "pictures/tiff_tags.h"
#include "rubbersheet/message.h"

namespace rubbersheet::cli {

namespace {

std::set<std::string> kinds_of_metadata(VipsImage* image) {
  std::set<std::string> kinds;
  for (const auto& [field, kind] :
       {std::pair{VIPS_META_ICC_NAME, "ICC"}, std::pair{VIPS_META_EXIF_NAME, "EXIF"},
        std::pair{VIPS_META_XMP_NAME, "XMP"}, std::pair{VIPS_META_IPTC_NAME, "IPTC"},
        std::pair{"fits-0", "FITS"}}) {
    if (has_field(image, field)) kinds.insert(kind);
  }
  return kinds;
}

std::set<std::string> kinds_unread_in_tiff(const std::string& path) {
  const std::set<int> tags = tiff_tags(path);
  std::set<std::string> kinds;
  // The EXIF and GPS directories; GeoTIFF's tie points, transformation and keys.
  if (tags.contains(34665) || tags.contains(34853)) kinds.insert("EXIF");
  if (tags.contains(33922) || tags.contains(34264) || tags.contains(34735)) kinds.insert("GeoTIFF");
  return kinds;
}

}  // namespace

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

std::string notice_of_lost_metadata(const Picture& input, const std::string& output) {
  std::set<std::string> lost = kinds_of_metadata(input.image.get());
  // What a writer keeps differs between versions of libvips, so the file itself is asked.
  if (const Image written{lost.empty() ? nullptr
                                       : vips_image_new_from_file(output.c_str(), nullptr)}) {
    for (const std::string& kind : kinds_of_metadata(written.get())) lost.erase(kind);
  }
  vips_error_clear();
  if (input.tiff) lost.merge(kinds_unread_in_tiff(input.path));
  std::string names;
  for (const std::string& kind : lost) names += (names.empty() ? "" : ", ") + kind;
  if (names.empty()) return names;
  return message("{0} is written without this metadata of {1}: {2}.", output, input.path, names);
}

}  // namespace rubbersheet::cli
