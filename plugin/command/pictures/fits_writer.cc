#include "pictures/fits_writer.h"

#include <fitsio.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "pictures/fits_header.h"

namespace rubbersheet::cli {
namespace {

struct FitsType {
  VipsBandFormat format;
  int in_file;
  int in_memory;
};

constexpr auto kFitsTypes = std::to_array<FitsType>({
    {VIPS_FORMAT_UCHAR, BYTE_IMG, TBYTE},
    {VIPS_FORMAT_CHAR, SBYTE_IMG, TSBYTE},
    {VIPS_FORMAT_USHORT, USHORT_IMG, TUSHORT},
    {VIPS_FORMAT_SHORT, SHORT_IMG, TSHORT},
    {VIPS_FORMAT_UINT, ULONG_IMG, TUINT},
    {VIPS_FORMAT_INT, LONG_IMG, TINT},
    {VIPS_FORMAT_FLOAT, FLOAT_IMG, TFLOAT},
    {VIPS_FORMAT_DOUBLE, DOUBLE_IMG, TDOUBLE},
});

// Such a card was true of the input's bytes. cfitsio writes its own, and the two comments.
bool describes_storage(const std::string& card) {
  constexpr std::array kKeywords{"SIMPLE", "XTENSION", "BITPIX", "EXTEND",   "PCOUNT",
                                 "GCOUNT", "BZERO",    "BSCALE", "CHECKSUM", "DATASUM"};
  const std::string keyword = keyword_of(card);
  return std::ranges::count(kKeywords, keyword) > 0 || keyword.starts_with("NAXIS") ||
         card.starts_with("COMMENT   FITS (Flexible Image Transport System) format") ||
         card.starts_with("COMMENT   and Astrophysics', volume 376");
}

// Each call of cfitsio does nothing once `status_` is set, so only the last needs a test.
class FitsFile {
 public:
  FitsFile(VipsImage* image, const std::string& path)
      : type_(*std::ranges::find(kFitsTypes, image->BandFmt, &FitsType::format)),
        row_(image->Xsize * VIPS_IMAGE_SIZEOF_ELEMENT(image)) {
    if (fits_create_diskfile(&file_, path.c_str(), &status_) != 0) return;
    std::array<long, 3> sides{image->Xsize, image->Ysize, image->Bands};
    fits_create_img(file_, type_.in_file, image->Bands > 1 ? 3 : 2, sides.data(), &status_);
    for (const std::string& card : fits_cards(image)) {
      // Only integers may have a value that stands for none.
      const bool forbidden = type_.in_file < 0 && keyword_of(card) == "BLANK";
      if (!describes_storage(card) && !forbidden) fits_write_record(file_, card.c_str(), &status_);
    }
  }
  FitsFile(const FitsFile&) = delete;
  FitsFile& operator=(const FitsFile&) = delete;
  ~FitsFile() { close(); }

  /// `area` has whole rows.
  int write(VipsRegion* region, const VipsRect& area) {
    const std::size_t size = VIPS_IMAGE_SIZEOF_ELEMENT(region->im);
    const int bands = region->im->Bands;
    for (int band = 0; band < bands && status_ == 0; ++band) {
      for (int y = area.top; y < area.top + area.height; ++y) {
        const VipsPel* samples = VIPS_REGION_ADDR(region, 0, y) + band * size;
        for (int x = 0; x < area.width; ++x)
          std::memcpy(&row_[x * size], samples + x * size * bands, size);
        std::array<long, 3> first{1, y + 1, band + 1};
        fits_write_pix(file_, type_.in_memory, first.data(), area.width, row_.data(), &status_);
      }
    }
    return status_ == 0 ? 0 : -1;
  }

  int close() {
    if (file_ != nullptr) fits_close_file(std::exchange(file_, nullptr), &status_);
    return status_;
  }

 private:
  FitsType type_;
  std::vector<VipsPel> row_;
  fitsfile* file_ = nullptr;
  int status_ = 0;
};

}  // namespace

bool write_fits(VipsImage* image, const std::string& path) {
  // Its rows run upwards.
  VipsImage* flipped = nullptr;
  if (vips_flip(image, &flipped, VIPS_DIRECTION_VERTICAL, nullptr) != 0) return false;
  const Image upwards(flipped);
  FitsFile file(image, path);
  const VipsRegionWrite write = [](VipsRegion* region, VipsRect* area, void* to) {
    return static_cast<FitsFile*>(to)->write(region, *area);
  };
  const bool made = vips_sink_disc(upwards.get(), write, &file) == 0;
  const int status = file.close();
  if (status == 0) return made;
  std::array<char, FLEN_STATUS> reason{};
  fits_get_errstatus(status, reason.data());
  vips_error_clear();
  vips_error("cfitsio", "%s", reason.data());
  return false;
}

}  // namespace rubbersheet::cli
