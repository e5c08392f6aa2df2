// The bytes are in users' files. They are little-endian words of 32 bits: the format's number, the
// picture's width and height, the columns and rows, and then each cell's mean as a float.
#include "rubbersheet/thumbnail.h"

#include <bit>
#include <cstdint>

#include "base/failure.h"
#include "base/limits.h"
#include "match/thumbnail/cells.h"

namespace rubbersheet {
namespace {

constexpr int kThumbnailFormat = 1;
constexpr std::size_t kHeaderWords = 5;
// 80 by 60.
constexpr int kThumbnailCells = 4800;

void append_word(std::string& bytes, std::uint32_t word) {
  for (int i = 0; i < 4; ++i) bytes.push_back(static_cast<char>(word >> 8 * i));
}

std::uint32_t word_at(std::string_view bytes, std::size_t index) {
  std::uint32_t word = 0;
  for (int i = 0; i < 4; ++i)
    word |= std::uint32_t{static_cast<unsigned char>(bytes[4 * index + i])} << 8 * i;
  return word;
}

Cells grid_over(const Rect& picture, int columns, int rows) {
  return {{1.0 * picture.width / columns, 1.0 * picture.height / rows}, columns, rows};
}

}  // namespace

Result<std::string> make_thumbnail(const PixelSource& source, int width, int height) {
  return guarded([&] {
    const AreaSums picture(source, width, height);
    const double side = std::max(1.0, std::sqrt(1.0 * width * height / kThumbnailCells));
    const auto count = [&](int pixels) {
      return std::clamp(static_cast<int>(pixels / side), 1, kThumbnailCells);
    };
    const Cells cells =
        measure_cells(grid_over(picture.rect(), count(width), count(height)), {}, picture);
    std::string bytes;
    for (const int word : {kThumbnailFormat, width, height, cells.columns, cells.rows})
      append_word(bytes, word);
    for (const float mean : cells.means) append_word(bytes, std::bit_cast<std::uint32_t>(mean));
    return bytes;
  });
}

Thumbnail read_thumbnail(std::string_view bytes) {
  const auto require = [](bool holds) {
    if (!holds) fail(message("The thumbnail that was kept of it cannot be read."));
  };
  require(bytes.size() >= 4 * kHeaderWords && word_at(bytes, 0) == kThumbnailFormat);
  const auto count = [&](std::size_t index, int most) {
    const std::uint32_t word = word_at(bytes, index);
    require(word >= 1 && word <= static_cast<std::uint32_t>(most));
    return static_cast<int>(word);
  };
  const Rect picture{0, 0, count(1, limits::kOutputSide), count(2, limits::kOutputSide)};
  const int columns = count(3, std::min(picture.width, kThumbnailCells));
  const int rows = count(4, std::min(picture.height, kThumbnailCells / columns));
  Thumbnail thumbnail{picture, grid_over(picture, columns, rows)};
  const std::size_t words = kHeaderWords + static_cast<std::size_t>(columns) * rows;
  require(bytes.size() == 4 * words);
  for (std::size_t i = kHeaderWords; i < words; ++i) {
    thumbnail.cells.means.push_back(std::bit_cast<float>(word_at(bytes, i)));
    require(std::isfinite(thumbnail.cells.means.back()));
  }
  return thumbnail;
}

}  // namespace rubbersheet
