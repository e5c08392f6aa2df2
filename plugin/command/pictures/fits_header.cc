#include "pictures/fits_header.h"

#include <fitsio.h>

#include <algorithm>

#include "rubbersheet/message.h"

namespace rubbersheet::cli {
namespace {

struct CloseFits {
  void operator()(fitsfile* file) const {
    int status = 0;
    fits_close_file(file, &status);
  }
};

// Of the present unit, as they would be if it were not compressed.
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

// Comments, and the like, may stand any number of times.
bool is_set_in(const std::string& card, const std::vector<std::string>& others) {
  const std::size_t sign = card.starts_with("HIERARCH") ? card.find('=') : 8;
  if (sign >= card.size() || card[sign] != '=') return false;
  return std::ranges::any_of(others, [&](const std::string& other) {
    return other.starts_with(card.substr(0, sign + 1));
  });
}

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
        message("{0} has {1} pages. Only the first is read.", fits.path, images));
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

}  // namespace rubbersheet::cli
