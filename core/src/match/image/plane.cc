#include "match/image/plane.h"

#include "base/parallel.h"

namespace rubbersheet {
namespace {

using Eigen::Index;

// The number of rows that one thread takes at a time.
constexpr std::size_t kStripRows = 64;

// The binomial filter 1 4 6 4 1 with its taps `gap` apart, along both axes. The edges are repeated.
GreyPlane binomial_smoothed(const GreyPlane& in, Index gap) {
  const Index width = in.rows();
  GreyPlane out(width, in.cols());
  Eigen::ArrayXf line(width + 4 * gap);
  for (Index y = 0; y < in.cols(); ++y) {
    const auto row = [&](Index tap) {
      return in.col(std::clamp<Index>(y + tap * gap, 0, in.cols() - 1));
    };
    line.segment(2 * gap, width) = (row(-2) + row(2)) + 4 * (row(-1) + row(1)) + 6 * row(0);
    line.head(2 * gap).setConstant(line[2 * gap]);
    line.tail(2 * gap).setConstant(line[2 * gap + width - 1]);
    const auto part = [&](Index tap) { return line.segment((2 + tap) * gap, width); };
    out.col(y) = ((part(-2) + part(2)) + 4 * (part(-1) + part(1)) + 6 * part(0)) * (1.0F / 256);
  }
  return out;
}

}  // namespace

GreyPlane read_plane(const PixelSource& picture, const Rect& rect, int bin,
                     const Execution& execution) {
  // Partly transparent pixels count as absent, because premultiplied they would look like a dimmer
  // sky.
  constexpr float kOpaque = 0.999F;
  // Larger values count as absent, so that the filters' sums cannot overflow.
  constexpr float kLargest = 1e30F;
  GreyPlane plane(rect.width / bin, rect.height / bin);
  const auto height = static_cast<std::size_t>(plane.cols());
  const std::size_t rows = std::max<std::size_t>(1, kStripRows / bin);
  const int width = static_cast<int>(plane.rows()) * bin;
  const float share = 1.0F / static_cast<float>(3 * bin * bin);
  std::vector<std::vector<float>> buffers(worker_count(height, execution.threads));
  parallel_runs(
      height, rows, execution.threads, [&](std::size_t begin, std::size_t end, int worker) {
        if (worker == 0)
          execution.checkpoint(static_cast<double>(begin) / static_cast<double>(height));
        const Rect strip{rect.x, rect.y + static_cast<int>(begin) * bin, width,
                         static_cast<int>(end - begin) * bin};
        std::vector<float>& pixels = buffers[worker];
        pixels.resize(std::size_t{4} * strip.width * strip.height);
        picture.read(strip, pixels.data(), width);
        plane.middleCols(static_cast<Index>(begin), static_cast<Index>(end - begin)).setZero();
        const float* pixel = pixels.data();
        for (int y = 0; y < strip.height; ++y) {
          float* out = &plane(0, static_cast<Index>(begin) + y / bin);
          for (Index x = 0; x < plane.rows(); ++x) {
            for (int i = 0; i < bin; ++i, pixel += 4) {
              const float value = share * (pixel[0] + pixel[1] + pixel[2]);
              out[x] += pixel[3] >= kOpaque && std::abs(value) < kLargest ? value : NAN;
            }
          }
        }
      });
  return plane;
}

GreyPlane halved(const GreyPlane& plane) {
  GreyPlane half(plane.rows() / 2, plane.cols() / 2);
  for (Index y = 0; y < half.cols(); ++y) {
    for (Index x = 0; x < half.rows(); ++x)
      half(x, y) = 0.25F * plane.block<2, 2>(2 * x, 2 * y).sum();
  }
  return half;
}

GreyPlane band_passed(const GreyPlane& plane, int threads) {
  constexpr Index kReach = 6;
  GreyPlane band(plane.rows(), plane.cols());
  parallel_runs(plane.cols(), kStripRows, threads, [&](std::size_t begin, std::size_t end, int) {
    const auto top = static_cast<Index>(begin);
    const auto rows = static_cast<Index>(end - begin);
    const Index first = std::max<Index>(0, top - kReach);
    const GreyPlane fine = binomial_smoothed(
        plane.middleCols(first, std::min(plane.cols(), top + rows + kReach) - first), 1);
    band.middleCols(top, rows) = (fine - binomial_smoothed(fine, 2)).middleCols(top - first, rows);
  });
  return band;
}

}  // namespace rubbersheet
