// Reads FITS headers and writes FITS files with cfitsio. libvips's own writer clips signed integers
// at 0, repeats the header's structural keywords, holds the whole picture in memory, and misreads
// brackets in a path.
#include "pictures/fits.h"

#include <fitsio.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "rubbersheet/message.h"

namespace rubbersheet::cli {
namespace {

struct CloseFits {
  void operator()(fitsfile* file) const {
    int status = 0;
    fits_close_file(file, &status);
  }
};

// The cards of the present header-data unit, as they would be if it were not compressed.
std::vector<std::string> cards_of_unit(fitsfile* file) {
  constexpr std::size_t kLength = FLEN_CARD - 1;
  char* text = nullptr;
  int count = 0;
  int status = 0;
  fits_convert_hdr2str(file, 0, nullptr, 0, &text, &count, &status);
  const std::unique_ptr<char, decltype(&std::free)> owned(text, std::free);
  const std::string all = status == 0 ? text : "";
  std::vector<std::string> cards;
  for (std::size_t at = 0; at < all.size(); at += kLength) cards.push_back(all.substr(at, kLength));
  std::erase_if(cards, [](const std::string& card) { return keyword_of(card) == "END"; });
  return cards;
}

bool unit_has_image(fitsfile* file) {
  int kind = 0;
  int axes = 0;
  int status = 0;
  fits_get_hdu_type(file, &kind, &status);
  return kind == IMAGE_HDU && fits_get_img_dim(file, &axes, &status) == 0 && axes > 0;
}

// True if `others` gives the card's keyword a value too. A comment has none, and may be repeated.
bool is_set_in(const std::string& card, const std::vector<std::string>& others) {
  const std::size_t sign = card.starts_with("HIERARCH") ? card.find('=') : 8;
  if (sign >= card.size() || card[sign] != '=') return false;
  return std::ranges::any_of(others, [&](const std::string& other) {
    return other.starts_with(card.substr(0, sign + 1));
  });
}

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

// Such a card describes how the input was stored. cfitsio writes its own, and those two comments.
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

void complete_fits_header(Picture& fits) {
  fitsfile* opened = nullptr;
  int status = 0;
  if (fits_open_diskfile(&opened, fits.path.c_str(), READONLY, &status) != 0) return;
  const std::unique_ptr<fitsfile, CloseFits> file(opened);
  std::vector<std::string> cards = cards_of_unit(file.get());
  int images = unit_has_image(file.get()) ? 1 : 0;
  while (fits_movrel_hdu(file.get(), 1, nullptr, &status) == 0) {
    if (!unit_has_image(file.get()) || ++images > 1) continue;
    const std::vector<std::string> own = cards_of_unit(file.get());
    std::erase_if(cards, [&](const std::string& card) { return is_set_in(card, own); });
    cards.insert(cards.end(), own.begin(), own.end());
  }
  if (images > 1) {
    fits.notices.push_back(
        {notice_codes::kLeftOut,
         message("{0} has {1} pages. Only the first is read.", fits.path, images)});
  }
  VipsImage* image = fits.image.get();
  for (const std::string& name : fields_of(image, "fits-")) vips_image_remove(image, name.c_str());
  for (std::size_t i = 0; i < cards.size(); ++i)
    vips_image_set_string(image, ("fits-" + std::to_string(i)).c_str(), cards[i].c_str());
}

std::vector<std::string> fits_cards(VipsImage* image) {
  std::vector<std::string> cards;
  for (const std::string& name : fields_of(image, "fits-"))
    cards.push_back(text_field(image, name));
  return cards;
}

std::string keyword_of(const std::string& card) { return card.substr(0, card.find_first_of(" =")); }

bool write_fits(VipsImage* image, const std::string& path) {
  // The rows of FITS run upwards.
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
