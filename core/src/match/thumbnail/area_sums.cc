#include "match/thumbnail/area_sums.h"

#include <array>

#include "base/failure.h"
#include "base/limits.h"

namespace rubbersheet {
namespace {

// 32 MB of sums.
constexpr double kMostSums = 4e6;

Rect checked_picture(int width, int height) {
  if (std::min(width, height) < 1 || std::max(width, height) > limits::kOutputSide)
    fail(message("The image is endless or too far from the origin. Crop it first."));
  return {0, 0, width, height};
}

// Thumbnails in users' files hold this, so it never changes. The colours weigh nearly alike, so
// that each shows, but not quite, so that red differs from blue.
double brightness_of(const std::array<float, 4>& pixel) {
  const double value =
      0.3 * pixel[0] + 0.25 * pixel[1] + 0.2 * pixel[2] + AreaSums::kOpaqueBlack * pixel[3];
  // One absurd pixel would drown every sum that follows it.
  constexpr double kBrightest = 1e6;
  return std::isnan(value) ? 0 : std::clamp(value, -kBrightest, kBrightest);
}

}  // namespace

AreaSums::AreaSums(const PixelSource& source, int width, int height)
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

AreaSums::Between AreaSums::locate(double position, int side) const {
  position = std::clamp(position, 0.0, 1.0 * side);
  const int first = std::min(static_cast<int>(position), side - 1) / bin_;
  return {static_cast<std::size_t>(first),
          (position - first * bin_) / std::min(bin_, side - first * bin_)};
}

double AreaSums::sum_before(Between x, Between y) const {
  const auto along = [&](std::size_t row) {
    const double* sums = &table_[row * stride_ + x.first];
    return sums[0] + x.share * (sums[1] - sums[0]);
  };
  const double above = along(y.first);
  return above + y.share * (along(y.first + 1) - above);
}

double AreaSums::sum(const Box& box) const {
  const Between left = locate(box.low.x, rect_.width);
  const Between right = locate(box.high.x, rect_.width);
  const Between top = locate(box.low.y, rect_.height);
  const Between bottom = locate(box.high.y, rect_.height);
  return sum_before(right, bottom) - sum_before(left, bottom) - sum_before(right, top) +
         sum_before(left, top);
}

}  // namespace rubbersheet
