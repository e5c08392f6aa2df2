// Drops the metadata that a warp makes untrue, and reports what a writer has lost.
#include "output/metadata.h"

#include <fstream>
#include <set>

#include "pictures/fits.h"
#include "rubbersheet/message.h"

namespace rubbersheet::cli {
namespace {

// The numbers of the tags on a TIFF's first page. libvips does not tell which it passed over.
std::set<int> tiff_tags(const std::string& path) {
  constexpr std::uint64_t kBigTiff = 43;
  std::ifstream file(path, std::ios::binary);
  const bool big_endian = file.get() == 'M';
  const auto number = [&](int bytes) {
    std::uint64_t value = 0;
    for (int i = 0; i < bytes; ++i)
      value |= static_cast<std::uint64_t>(file.get() & 0xFF)
               << 8 * (big_endian ? bytes - 1 - i : i);
    return value;
  };
  file.seekg(2);
  const bool big = number(2) == kBigTiff;
  file.seekg(big ? 8 : 4);
  file.seekg(static_cast<std::streamoff>(number(big ? 8 : 4)));
  std::set<int> tags;
  for (std::uint64_t left = number(big ? 8 : 2); left > 0 && file; --left) {
    tags.insert(static_cast<int>(number(2)));
    file.ignore(big ? 18 : 10);
  }
  return tags;
}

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

std::vector<Notice> metadata_notices(const Picture& picture) {
  std::vector<Notice> notices;
  for (const std::string& card : fits_cards(picture.image.get())) {
    const std::string keyword = keyword_of(card);
    if (keyword == "CRPIX1") {
      notices.push_back(
          {notice_codes::kStaleMetadata, message("The world coordinates in the header of {0} are "
                                                 "copied as they are, and do not follow "
                                                 "the warp.",
                                                 picture.path)});
    } else if (keyword == "BAYERPAT" && picture.layout.colours == 1) {
      notices.push_back(
          {notice_codes::kBayerMosaic,
           message("{0} is a Bayer mosaic, whose colours a warp mixes. Debayer it first.",
                   picture.path)});
    }
  }
  return notices;
}

std::vector<Notice> lost_metadata_notices(const Picture& input, const std::string& output) {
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
  if (names.empty()) return {};
  return {{notice_codes::kLeftOut, message("{0} is written without this metadata of {1}: {2}.",
                                           output, input.path, names)}};
}

}  // namespace rubbersheet::cli
