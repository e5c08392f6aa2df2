#include "match/stars/spikes.h"

#include "base/parallel.h"
#include "match/stars/noise.h"

namespace rubbersheet {
namespace {

struct Repair {
  Eigen::Index x;
  float value;
};

std::array<float, 4> sides_of(const GreyPlane& plane, Eigen::Index x, Eigen::Index y) {
  return {plane(x - 1, y), plane(x + 1, y), plane(x, y - 1), plane(x, y + 1)};
}

bool is_spike(const GreyPlane& plane, Eigen::Index x, Eigen::Index y, float noise) {
  // The four neighbours together, against the pixel: a star one pixel wide at half height has 0.25.
  constexpr float kLeastSpill = 0.15F;
  // Where noise hides so small a spill, one of this much is asked for, as a star 1.3 wide has.
  constexpr float kClearSpill = 0.75F;
  constexpr float kNoiseOfSpill = 7;
  std::array<float, 8> ring{};
  for (int k = 0, next = 0; k < 9; ++k) {
    if (k != 4) ring[next++] = plane(x + 2 * (k % 3 - 1), y + 2 * (k / 3 - 1));
  }
  if (std::ranges::any_of(ring, [](float value) { return std::isnan(value); })) return false;
  std::ranges::sort(ring);
  const float sky = (ring[3] + ring[4]) / 2;
  const float peak = plane(x, y) - sky;
  float spill = 0;
  for (const float side : sides_of(plane, x, y)) spill += side - sky;
  return spill < std::max(kLeastSpill * peak, std::min(kClearSpill * peak, kNoiseOfSpill * noise));
}

}  // namespace

std::vector<Point> remove_spikes(GreyPlane& plane, float quantum, int threads) {
  using Eigen::Index;
  // In deviations above the neighbours. A lower spike would not be detected anyway.
  constexpr float kLeastHeight = 5;
  if (plane.rows() < 5 || plane.cols() < 5) return {};
  NoiseMap noise(plane);
  parallel_runs(plane.cols(), NoiseMap::kBlock, threads,
                [&](std::size_t top, std::size_t end, int) {
                  const auto first = static_cast<Index>(top);
                  noise.measure(plane.middleCols(first, static_cast<Index>(end - top)), first, 2);
                });
  noise.settle(quantum);
  std::vector<std::vector<Repair>> repairs(plane.cols());
  parallel_runs(plane.cols() - 4, 64, threads, [&](std::size_t begin, std::size_t end, int) {
    const Index inner = plane.rows() - 4;
    Eigen::ArrayXf means(inner);
    for (auto y = static_cast<Index>(begin) + 2; y < static_cast<Index>(end) + 2; ++y) {
      means = 0.25F * (plane.col(y).segment(1, inner) + plane.col(y).segment(3, inner) +
                       plane.col(y - 1).segment(2, inner) + plane.col(y + 1).segment(2, inner));
      for (Index x = 2; x < inner + 2; ++x) {
        const float mean = means[x - 2];
        if (plane(x, y) - mean <= kLeastHeight * noise.at(x, y) || std::isnan(mean)) continue;
        if (std::isnan(plane(x, y)) || is_spike(plane, x, y, noise.at(x, y)))
          repairs[y].push_back({x, mean});
      }
    }
  });
  std::vector<Point> places;
  for (Index y = 0; y < plane.cols(); ++y) {
    for (const Repair& repair : repairs[y]) {
      plane(repair.x, y) = repair.value;
      places.push_back({static_cast<double>(repair.x) + 0.5, static_cast<double>(y) + 0.5});
    }
  }
  return places;
}

}  // namespace rubbersheet
