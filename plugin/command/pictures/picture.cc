#include "pictures/picture.h"

#include <unistd.h>

#include <cstring>
#include <filesystem>

#include "pictures/fits_header.h"
#include "pictures/netpbm.h"
#include "pictures/png_colour.h"
#include "rubbersheet/message.h"

namespace rubbersheet::cli {
namespace {

// docs/limits.md states these. The first is GIMP's, and the core's for an output.
constexpr int kLongestSide = 524'288;
// A picture that is not tiled is decoded whole, and a few bytes of header can ask for any size.
constexpr double kMostDecodedPixels = 2e9;
constexpr double kMostDecodedBytes = 16e9;

Status check_file(const std::string& path) {
  std::error_code ignored;
  const std::filesystem::file_status status = std::filesystem::status(path, ignored);
  if (status.type() == std::filesystem::file_type::not_found)
    return Error{message("{0}: there is no such file.", path)};
  if (access(path.c_str(), R_OK) != 0)
    return Error{message("{0} cannot be read: {1}.", path, std::strerror(errno))};
  // A pipe would wait for ever, and can be read only once.
  if (!std::filesystem::is_regular_file(status))
    return Error{message("{0} is not an ordinary file.", path)};
  return Done{};
}

Status check_size(const Picture& picture) {
  const Rect rect = picture.rect();
  const double pixels = 1.0 * rect.width * rect.height;
  const double bytes = pixels * static_cast<double>(VIPS_IMAGE_SIZEOF_PEL(picture.image.get()));
  if (std::max(rect.width, rect.height) <= kLongestSide &&
      (picture.tiled || (pixels <= kMostDecodedPixels && bytes <= kMostDecodedBytes))) {
    return Done{};
  }
  return Error{
      message("{0} is too large, at {1} × {2} pixels. The limit is {3} pixels a side, and {4} "
              "megapixels or {5} GB unless it is a tiled TIFF.",
              picture.path, rect.width, rect.height, kLongestSide, kMostDecodedPixels / 1e6,
              kMostDecodedBytes / 1e9)};
}

// How many bands come before alpha. 0 if the bands have no such order.
int colours_in(VipsInterpretation interpretation) {
  switch (interpretation) {
    case VIPS_INTERPRETATION_MULTIBAND:
    case VIPS_INTERPRETATION_MATRIX:
      return 0;
    case VIPS_INTERPRETATION_B_W:
    case VIPS_INTERPRETATION_GREY16:
      return 1;
    case VIPS_INTERPRETATION_CMYK:
      return 4;
    default:
      return 3;
  }
}

void find_layout(Picture& picture) {
  const VipsImage& image = *picture.image;
  // Every plane of a FITS cube is data.
  const int colours = picture.fits && image.Bands != 1 && image.Bands != 3 ? 0
                      : picture.fits || image.Bands == 1                   ? image.Bands
                                                                           : colours_in(image.Type);
  const bool alpha = colours > 0 && image.Bands == colours + 1;
  picture.takes_alpha = alpha || image.Bands == colours;
  picture.layout = {image.BandFmt, image.Bands - (alpha ? 1 : 0), alpha,
                    image.Type == VIPS_INTERPRETATION_CMYK};
}

// Reading any pixel decodes all of a picture that is not tiled. One that is ends with a corner.
bool has_its_corners(VipsImage* image) {
  const Region region(vips_region_new(image));
  const VipsRect first{0, 0, 1, 1};
  const VipsRect last{image->Xsize - 1, image->Ysize - 1, 1, 1};
  return vips_region_prepare(region.get(), &first) == 0 &&
         vips_region_prepare(region.get(), &last) == 0;
}

// libvips reads FITS where it is asked to, with a seek for each row of each tile.
bool cache_whole_rows(Image& image) {
  constexpr int kRows = 32;
  constexpr std::size_t kMostBytes = 1U << 30;
  const auto strips = static_cast<int>(kMostBytes / kRows / VIPS_IMAGE_SIZEOF_LINE(image.get()));
  VipsImage* cached = nullptr;
  if (vips_tilecache(image.get(), &cached, "tile_width", image->Xsize, "tile_height", kRows,
                     "max_tiles", std::clamp(strips, 1, kLongestSide), "threaded", TRUE,
                     "persistent", TRUE, nullptr) != 0) {
    return false;
  }
  image.reset(cached);
  return true;
}

}  // namespace

Error damage_in(const std::string& path) {
  return {message("{0} is truncated or damaged ({1}).", path, vips_reason())};
}

Result<Picture> open_picture(const std::string& path) {
  if (const Status status = check_file(path); !status) return status.error();
  start_vips();
  const char* found = vips_foreign_find_load(path.c_str());
  vips_error_clear();
  if (found == nullptr)
    return Error{message("{0} is truncated, or is no picture in a known format.", path)};
  const std::string_view loader = found;
  const Result<int> white = loader.find("Ppm") != loader.npos ? white_of_netpbm(path) : 0;
  if (!white) return white.error();
  const bool tiff = loader.find("Tiff") != loader.npos;
  // To libvips, a strip or tile of a TIFF that cannot be read is only a warning.
  const VipsFailOn fail_on = tiff ? VIPS_FAIL_ON_WARNING : VIPS_FAIL_ON_ERROR;
  Picture picture{path, Image(vips_image_new_from_file(path.c_str(), "fail_on", fail_on, nullptr)),
                  Layout{}};
  if (!picture.image) {
    return Error{message("{0} is truncated, damaged or of a kind that libvips cannot read ({1}).",
                         path, vips_reason())};
  }
  picture.fits = loader.find("Fits") != loader.npos;
  picture.tiff = tiff;
  picture.tiled = (tiff || loader.find("Openslide") != loader.npos) &&
                  (vips_foreign_flags(found, path.c_str()) & VIPS_FOREIGN_PARTIAL) != 0;
  if (const Status status = check_size(picture); !status) return status.error();
  if (vips_band_format_iscomplex(picture.image->BandFmt) != 0)
    return Error{message("{0} holds complex numbers, which cannot be warped.", path)};
  if (!has_its_corners(picture.image.get())) return damage_in(path);
  if (const int pages = number_field(picture.image.get(), VIPS_META_N_PAGES); pages > 1)
    picture.notices.push_back(message("{0} has {1} pages. Only the first is read.", path, pages));

  if (picture.fits && !cache_whole_rows(picture.image)) return damage_in(path);
  VipsImage* next = nullptr;
  if (vips_image_decode(picture.image.get(), &next) != 0) return damage_in(path);
  picture.image.reset(next);
  if (vips_image_get_orientation(next) != 1) {
    if (vips_autorot(picture.image.get(), &next, nullptr) != 0) return damage_in(path);
    picture.image.reset(next);
  }
  if (const Status status = stretch_to_full_range(picture, *white); !status) return status.error();
  find_layout(picture);
  if (picture.fits) complete_fits_header(picture);
  if (loader.find("Png") != loader.npos || loader.find("Spng") != loader.npos)
    add_profile_from_chunks(picture);
  return picture;
}

}  // namespace rubbersheet::cli
