// Opens a picture with libvips, and makes up for what its loaders overlook. fits.cc does so for
// FITS.
#include "pictures/picture.h"

#include <unistd.h>

#include <array>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <limits>
#include <map>

#include "messages.h"
#include "pictures/fits.h"
#include "pictures/tone_curve.h"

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
    return make_error(error_codes::kCannotRead, message("{0}: there is no such file.", path));
  if (access(path.c_str(), R_OK) != 0)
    return make_error(error_codes::kCannotRead,
                      message("{0} cannot be read: {1}.", path, std::strerror(errno)));
  // A pipe would wait for ever, and can be read only once.
  if (!std::filesystem::is_regular_file(status))
    return make_error(error_codes::kCannotRead, message("{0} is not an ordinary file.", path));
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
  return make_error(
      error_codes::kTooLarge,
      message("{0} is too large, at {1} × {2} pixels. The limit is {3} pixels a side, and {4} "
              "megapixels or {5} GB unless it is a tiled TIFF.",
              picture.path, rect.width, rect.height, kLongestSide, kMostDecodedPixels / 1e6,
              kMostDecodedBytes / 1e9));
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

// Finds a truncated file early. Reading any pixel decodes all of a picture that is not tiled, and a
// tiled file ends with the tile at one of these corners.
bool can_read_corners(VipsImage* image) {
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

// PGM and PPM. libvips overlooks a bad header, text that ends early, and a white that is not 255 or
// 65535.

// -1 if there is none.
long next_number(std::istream& text) {
  while ((text >> std::ws).peek() == '#')
    text.ignore(std::numeric_limits<std::streamsize>::max(), '\n');
  long number = -1;
  return text >> number ? number : -1;
}

// The value that stands for white, or 0 for bits and floats. An error if the file is damaged.
Result<int> white_of_netpbm(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  const int kind = file.ignore().get();
  if (std::string_view("2356").find(static_cast<char>(kind)) == std::string_view::npos) return 0;
  const long width = next_number(file);
  const long height = next_number(file);
  const long white = next_number(file);
  bool whole = std::min({width, height, white}) > 0 && std::max({width, height, white}) <= INT_MAX;
  const int numbers_in_pixel = kind == '2' ? 1 : kind == '3' ? 3 : 0;
  for (long i = 0; whole && numbers_in_pixel > 0 && i / numbers_in_pixel < width * height; ++i)
    whole = next_number(file) >= 0;
  if (whole) return static_cast<int>(white);
  return make_error(error_codes::kCannotRead,
                    message("{0} is truncated, or is no picture in a known format.", path));
}

// Stretches the values, with a notice, so that `white` is the largest that their type can hold.
Status stretch_to_full_range(Picture& picture, int white) {
  const VipsBandFormat format = picture.image->BandFmt;
  const int full = format == VIPS_FORMAT_UCHAR ? UINT8_MAX : UINT16_MAX;
  if (white == 0 || white >= full) return Done{};
  VipsImage* next = nullptr;
  // The cast rounds down.
  if (vips_linear1(picture.image.get(), &next, 1.0 * full / white, 0.5, nullptr) != 0)
    return damage_in(picture.path);
  picture.image.reset(next);
  if (vips_cast(picture.image.get(), &next, format, nullptr) != 0) return damage_in(picture.path);
  picture.image.reset(next);
  picture.notices.push_back(
      {notice_codes::kValuesScaled,
       message("White is {1} in {0}. Its values are scaled so that it is {2}.", picture.path, white,
               full)});
  return Done{};
}

// PNG. It may describe its colours by gAMA and cHRM chunks, which libvips neither reads nor writes.

using Chunks = std::map<std::string, std::vector<double>>;

// The chunks that describe colour, each with its numbers.
Chunks colour_chunks(const std::string& path) {
  constexpr int kSignatureBytes = 8;
  constexpr double kUnit = 1e-5;
  std::ifstream file(path, std::ios::binary);
  const auto number = [&] {
    std::uint32_t value = 0;
    file.read(reinterpret_cast<char*>(&value), sizeof value);
    return std::streamoff{GUINT32_FROM_BE(value)};
  };
  Chunks chunks;
  file.seekg(kSignatureBytes);
  for (std::string name(4, ' '); file && name != "IDAT";) {
    std::streamoff left = number();
    file.read(name.data(), 4);
    if (name == "sRGB") chunks[name] = {};
    if ((name == "gAMA" && left == 4) || (name == "cHRM" && left == 32)) {
      for (chunks[name] = {}; left > 0; left -= 4)
        chunks[name].push_back(kUnit * static_cast<double>(number()));
    }
    file.seekg(left + 4, std::ios::cur);
  }
  return chunks;
}

// What a chunk leaves unsaid is as in sRGB. Null if the chunks describe no colour space.
Profile profile_of(Chunks chunks, bool grey) {
  constexpr std::array kCurveOfSrgb{2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045};
  const double gamma = chunks.contains("gAMA") ? chunks["gAMA"][0] : 0;
  // Beyond this range a gamma is a writer's mistake, and 16 bits could not hold its curve.
  const bool has_gamma = gamma >= 0.1 && gamma <= 10;
  if (chunks.contains("sRGB") || (!has_gamma && (grey || !chunks.contains("cHRM")))) return nullptr;
  const Curve curve(has_gamma ? cmsBuildGamma(nullptr, 1 / gamma)
                              : cmsBuildParametricToneCurve(nullptr, 4, kCurveOfSrgb.data()));
  if (!curve) throw std::bad_alloc();
  if (grey) return Profile(cmsCreateGrayProfile(cmsD50_xyY(), curve.get()));
  chunks.try_emplace("cHRM", std::vector{0.3127, 0.329, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06});
  const std::vector<double>& xy = chunks["cHRM"];
  if (xy[1] == 0) return nullptr;
  const cmsCIExyY white{xy[0], xy[1], 1};
  const cmsCIExyYTRIPLE primaries{{xy[2], xy[3], 1}, {xy[4], xy[5], 1}, {xy[6], xy[7], 1}};
  const std::array curves{curve.get(), curve.get(), curve.get()};
  return Profile(cmsCreateRGBProfile(&white, &primaries, curves.data()));
}

// Gives a PNG that has no ICC profile the one that those chunks amount to, as GIMP does.
void add_profile_from_chunks(Picture& png) {
  if (has_field(png.image.get(), VIPS_META_ICC_NAME)) return;
  const Profile profile = profile_of(colour_chunks(png.path), png.layout.colours == 1);
  cmsUInt32Number size = 0;
  if (!profile || cmsSaveProfileToMem(profile.get(), nullptr, &size) == 0) return;
  std::vector<char> bytes(size);
  if (cmsSaveProfileToMem(profile.get(), bytes.data(), &size) == 0) throw std::bad_alloc();
  vips_image_set_blob_copy(png.image.get(), VIPS_META_ICC_NAME, bytes.data(), size);
}

}  // namespace

Error damage_in(const std::string& path) {
  return make_error(error_codes::kCannotRead,
                    message("{0} is truncated or damaged ({1}).", path, vips_reason()));
}

Result<Picture> open_picture(const std::string& path) {
  if (const Status status = check_file(path); !status) return status.error();
  start_vips();
  const char* found = vips_foreign_find_load(path.c_str());
  vips_error_clear();
  if (found == nullptr)
    return make_error(error_codes::kCannotRead,
                      message("{0} is truncated, or is no picture in a known format.", path));
  const std::string_view loader = found;
  const Result<int> white = loader.find("Ppm") != loader.npos ? white_of_netpbm(path) : 0;
  if (!white) return white.error();
  const bool tiff = loader.find("Tiff") != loader.npos;
  // To libvips, a strip or tile of a TIFF that cannot be read is only a warning.
  const VipsFailOn fail_on = tiff ? VIPS_FAIL_ON_WARNING : VIPS_FAIL_ON_ERROR;
  Picture picture{path, Image(vips_image_new_from_file(path.c_str(), "fail_on", fail_on, nullptr)),
                  Layout{}};
  if (!picture.image) {
    return make_error(
        error_codes::kCannotRead,
        message("{0} is truncated, damaged or of a kind that libvips cannot read ({1}).", path,
                vips_reason()));
  }
  picture.fits = loader.find("Fits") != loader.npos;
  picture.tiff = tiff;
  picture.tiled = (tiff || loader.find("Openslide") != loader.npos) &&
                  (vips_foreign_flags(found, path.c_str()) & VIPS_FOREIGN_PARTIAL) != 0;
  if (const Status status = check_size(picture); !status) return status.error();
  if (vips_band_format_iscomplex(picture.image->BandFmt) != 0)
    return make_error(error_codes::kCannotRead,
                      message("{0} holds complex numbers, which cannot be warped.", path));
  if (!can_read_corners(picture.image.get())) return damage_in(path);
  if (const int pages = number_field(picture.image.get(), VIPS_META_N_PAGES); pages > 1)
    picture.notices.push_back({notice_codes::kLeftOut,
                               message("{0} has {1} pages. Only the first is read.", path, pages)});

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
