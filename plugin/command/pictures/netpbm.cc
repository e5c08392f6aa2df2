#include "pictures/netpbm.h"

#include <fstream>
#include <limits>

#include "rubbersheet/message.h"

namespace rubbersheet::cli {
namespace {

// -1 if there is none.
long next_number(std::istream& text) {
  while ((text >> std::ws).peek() == '#')
    text.ignore(std::numeric_limits<std::streamsize>::max(), '\n');
  long number = -1;
  return text >> number ? number : -1;
}

}  // namespace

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
  return Error{message("{0} is truncated, or is no picture in a known format.", path)};
}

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
  picture.notices.push_back(message("White is {1} in {0}. Its values are scaled so that it is {2}.",
                                    picture.path, white, full));
  return Done{};
}

}  // namespace rubbersheet::cli
