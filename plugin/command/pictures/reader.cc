#include "pictures/reader.h"

namespace rubbersheet::cli {

bool Reader::fetch(const Rect& area) {
  const VipsRect rect{area.x, area.y, area.width, area.height};
  if (!damaged_ && vips_region_prepare(region_.get(), &rect) == 0) return true;
  damaged_ = true;
  return false;
}

void Reader::read(const Coding& coding, const Rect& area, float* pixels, std::size_t stride) {
  const bool fetched = fetch(area);
  for (int y = area.y; y < area.bottom(); ++y, pixels += 4 * stride) {
    if (fetched) {
      coding.decode(at(area.x, y), pixels, area.width);
    } else {
      std::fill_n(pixels, 4 * area.width, 0.0F);
    }
  }
}

}  // namespace rubbersheet::cli
