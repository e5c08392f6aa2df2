// The plane is filtered a strip at a time, since a whole filtered copy would double the memory.
#include "match/stars/peaks.h"

#include "base/parallel.h"
#include "match/stars/noise.h"

namespace rubbersheet {
namespace {

struct Summit {
  Eigen::Index x;
  Eigen::Index y;
  float height;
};

// Measures the noise of the rows from `top` to `end`, and finds the maxima that may stand out of
// it.
std::vector<Summit> summits_in(const GreyPlane& plane, Eigen::Index top, Eigen::Index end,
                               NoiseMap& noise) {
  using Eigen::Index;
  // The filter's reach, and a row to compare with.
  constexpr Index kMargin = 7;
  const Index first = std::max<Index>(0, top - kMargin);
  const GreyPlane band =
      band_passed(plane.middleCols(first, std::min(plane.cols(), end + kMargin) - first), 1);
  noise.measure(band.middleCols(top - first, end - top), top, 0);
  std::vector<Summit> summits;
  for (Index y = std::max<Index>(1, top); y < std::min(end, plane.cols() - 1); ++y) {
    const float* row = &band(0, y - first);
    for (Index left = 0; left < band.rows(); left += NoiseMap::kBlock) {
      const float least = kFaintest * noise.least_at(left, y);
      const Index right = std::min(band.rows() - 1, left + NoiseMap::kBlock);
      for (Index x = std::max<Index>(1, left); x < right; ++x) {
        if (row[x] > least && (band.block<3, 3>(x - 1, y - first - 1) <= row[x]).all())
          summits.push_back({x, y, row[x]});
      }
    }
  }
  return summits;
}

}  // namespace

std::vector<Star> peaks_in(const GreyPlane& plane, double pixel, float quantum, int threads) {
  // What the filter leaves of a step that compression has made as wide as a star.
  constexpr float kOfAStep = 0.3F;
  constexpr std::size_t kRows = 3 * NoiseMap::kBlock;
  NoiseMap noise(plane);
  std::vector<std::vector<Summit>> strips(plane.cols() / kRows + 1);
  parallel_runs(plane.cols(), kRows, threads, [&](std::size_t top, std::size_t end, int) {
    strips[top / kRows] =
        summits_in(plane, static_cast<Eigen::Index>(top), static_cast<Eigen::Index>(end), noise);
  });
  noise.settle(kOfAStep * quantum);
  std::vector<Star> peaks;
  for (const std::vector<Summit>& strip : strips) {
    for (const auto& [x, y, height] : strip) {
      if (!(height > kFaintest * noise.at(x, y))) continue;
      peaks.push_back({pixel * Point{static_cast<double>(x) + 0.5, static_cast<double>(y) + 0.5},
                       height / noise.at(x, y), pixel});
    }
  }
  std::ranges::stable_sort(peaks, {}, [](const Star& star) { return -star.strength; });
  return peaks;
}

}  // namespace rubbersheet
