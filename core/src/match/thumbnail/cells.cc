// Thumbnails are stored in users' files, so their format never changes. It is a series of
// little-endian 32-bit words: the format's number, the picture's width and height, the numbers of
// columns and rows, and then each cell's mean as a float.
#include "match/thumbnail/cells.h"

#include <array>
#include <bit>
#include <cstdint>
#include <limits>

#include "base/failure.h"
#include "base/limits.h"
#include "rubbersheet/thumbnail.h"

namespace rubbersheet {
namespace {

// The table has about this many entries at most, which take 32 MB.
constexpr double kMostSums = 4e6;

Rect checked_picture(int width, int height) {
  if (std::min(width, height) < 1 || std::max(width, height) > limits::kOutputSide)
    fail(std::min(width, height) < 1 ? error_codes::kBadOption : error_codes::kTooLarge,
         message("The image is endless or too far from the origin. Crop it first."));
  return {0, 0, width, height};
}

// Stored thumbnails depend on this formula, so it must not change. The colours have nearly equal
// weights so that each one shows, but not quite equal, so that red differs from blue.
double brightness_of(const std::array<float, 4>& pixel) {
  const double value =
      0.3 * pixel[0] + 0.25 * pixel[1] + 0.2 * pixel[2] + SummedAreaTable::kOpaqueBlack * pixel[3];
  // One huge value would destroy the precision of every sum after it.
  constexpr double kBrightest = 1e6;
  return std::isnan(value) ? 0 : std::clamp(value, -kBrightest, kBrightest);
}

constexpr int kThumbnailFormat = 1;
constexpr std::size_t kHeaderWords = 5;
// This gives 80 by 60 cells for a picture in the proportions 4:3.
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

SummedAreaTable::SummedAreaTable(const PixelSource& source, int width, int height)
    : rect_(checked_picture(width, height)),
      bin_(static_cast<int>(std::ceil(std::sqrt(1.0 * width * height / kMostSums)))),
      stride_((width + bin_ - 1) / bin_ + 1),
      table_(stride_ * ((height + bin_ - 1) / bin_ + 1)) {
  const int strip = std::clamp((1 << 20) / width, 1, std::min(64, height));
  std::vector<std::array<float, 4>> pixels(static_cast<std::size_t>(width) * strip);
  for (int y = 0; y < height; ++y) {
    if (y % strip == 0)
      source.read({0, y, width, std::min(strip, height - y)}, pixels.front().data(), width);
    const auto row = std::span(pixels).subspan(static_cast<std::size_t>(y % strip) * width, width);
    double* sums = &table_[(y / bin_ + 1) * stride_];
    double so_far = 0;
    for (int x = 0; x < width;) {
      for (const int end = std::min(x + bin_, width); x < end; ++x) so_far += brightness_of(row[x]);
      *++sums += so_far;
    }
    const auto shows = [](const std::array<float, 4>& pixel) { return pixel[3] > 0; };
    if (const auto first = std::ranges::find_if(row, shows); first != row.end()) {
      const auto last = std::find_if(row.rbegin(), row.rend(), shows).base();
      content_.add(Point{static_cast<double>(first - row.begin()), 1.0 * y});
      content_.add(Point{static_cast<double>(last - row.begin()), y + 1.0});
    }
  }
  for (std::size_t i = stride_; i < table_.size(); ++i) table_[i] += table_[i - stride_];
}

SummedAreaTable::Between SummedAreaTable::locate(double position, int side) const {
  position = std::clamp(position, 0.0, 1.0 * side);
  const int first = std::min(static_cast<int>(position), side - 1) / bin_;
  return {static_cast<std::size_t>(first),
          (position - first * bin_) / std::min(bin_, side - first * bin_)};
}

double SummedAreaTable::sum_before(Between x, Between y) const {
  const auto along = [&](std::size_t row) {
    const double* sums = &table_[row * stride_ + x.first];
    return sums[0] + x.share * (sums[1] - sums[0]);
  };
  const double above = along(y.first);
  return above + y.share * (along(y.first + 1) - above);
}

double SummedAreaTable::sum(const Box& box) const {
  const Between left = locate(box.low.x, rect_.width);
  const Between right = locate(box.high.x, rect_.width);
  const Between top = locate(box.low.y, rect_.height);
  const Between bottom = locate(box.high.y, rect_.height);
  return sum_before(right, bottom) - sum_before(left, bottom) - sum_before(right, top) +
         sum_before(left, top);
}

Cells measure_cells(const Cells& grid, const Move& move, const SummedAreaTable& picture) {
  // A rotated cell is approximated by an upright one of the same size.
  const Matrix2& m = move.linear;
  const Point half = 0.5 * Point{std::hypot(m.xx * grid.size.x, m.xy * grid.size.y),
                                 std::hypot(m.yx * grid.size.x, m.yy * grid.size.y)};
  constexpr double kRounding = 1e-6;
  const Box covered = Box::of(picture.rect()).grown(kRounding);
  Cells cells{grid.size, grid.columns, grid.rows};
  cells.means.reserve(static_cast<std::size_t>(grid.columns) * grid.rows);
  for (int y = 0; y < grid.rows; ++y) {
    for (int x = 0; x < grid.columns; ++x) {
      const Point centre = move * grid.centre(x, y);
      const Box box{centre - half, centre + half};
      cells.means.push_back(covered.contains(box.low) && covered.contains(box.high)
                                ? static_cast<float>(picture.sum(box) / (4 * half.x * half.y))
                                : std::numeric_limits<float>::quiet_NaN());
    }
  }
  return cells;
}

Cells merge_cells(const Cells& cells, int factor) {
  const int across = std::min(factor, cells.columns);
  const int down = std::min(factor, cells.rows);
  Cells merged{
      {cells.size.x * across, cells.size.y * down}, cells.columns / across, cells.rows / down};
  for (int y = 0; y < merged.rows; ++y) {
    for (int x = 0; x < merged.columns; ++x) {
      double sum = 0;
      for (int i = 0; i < across * down; ++i)
        sum += cells.at(x * across + i % across, y * down + i / across);
      merged.means.push_back(static_cast<float>(sum / (across * down)));
    }
  }
  return merged;
}

Result<std::string> make_thumbnail(const PixelSource& source, int width, int height) {
  return guarded([&] {
    const SummedAreaTable picture(source, width, height);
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
    if (!holds)
      fail(error_codes::kCannotRead, message("The thumbnail that was kept of it cannot be read."));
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
