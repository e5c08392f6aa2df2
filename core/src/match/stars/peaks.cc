#include "match/stars/peaks.h"

#include <bit>

#include "base/parallel.h"

namespace rubbersheet {
namespace {

using Eigen::Index;

// The standard deviation of a plane's noise, estimated in square blocks. Trees and the rim of a
// lens count as noise, which keeps their details from being detected as stars.
class NoiseMap {
 public:
  static constexpr Index kBlock = 32;

  /// Makes an empty map for a plane of this size. Call measure() for all rows, and then
  /// regularise().
  explicit NoiseMap(const GreyPlane& plane);

  /// Measures `rows`, which start at the row `top` of the plane. They must begin at a block's edge,
  /// and end at a block's or the plane's. With a `lag` of 0 their mean must be 0. Otherwise the
  /// differences between cells `lag` apart are measured. Threads may measure different rows at
  /// once.
  void measure(const Eigen::Ref<const GreyPlane>& rows, Index top, int lag);
  /// A lower bound for what at() will return after regularise(). The row must have been measured.
  float least_at(Index x, Index y) const;
  /// Smooths the estimates across blocks, and raises them to at least `least`.
  void regularise(float least);

  float at(Index x, Index y) const { return blocks_(x / kBlock, y / kBlock); }

 private:
  GreyPlane blocks_;
  GreyPlane largest_;
};

// The magnitudes of a sample of one block's values. They are stored as integers, because
// non-negative floats are ordered as their bit patterns are.
class BlockSample {
 public:
  BlockSample() { bits_.fill(INT32_MAX); }

  void add(float value) {
    if (std::isnan(value)) return;
    largest_ = std::max(largest_, std::abs(value));
    bits_[count_++] = std::bit_cast<std::int32_t>(std::abs(value));
  }

  float largest() const { return largest_; }

  // Returns a quantile, found one bit at a time. Counting has no branch to mispredict, and so is
  // faster than std::nth_element.
  float ranked(double share) const {
    if (count_ == 0) return 0;
    const auto rank = static_cast<int>(share * (count_ - 1));
    std::int32_t found = 0;
    for (std::int32_t bit = 1 << 30; bit > 0; bit /= 2) {
      int below = 0;
      for (const std::int32_t bits : bits_) below += bits < (found | bit) ? 1 : 0;
      found |= below <= rank ? bit : 0;
    }
    return std::bit_cast<float>(found);
  }

  // Neighbouring values are strongly correlated, so only every third cell of every third row is
  // taken.
  static constexpr int kStride = 3;

 private:
  std::array<std::int32_t, 128> bits_{};
  static_assert((NoiseMap::kBlock / kStride + 1) * (NoiseMap::kBlock / kStride + 1) <= 128);
  int count_ = 0;
  float largest_ = 0;
};

NoiseMap::NoiseMap(const GreyPlane& plane)
    : blocks_((plane.rows() + kBlock - 1) / kBlock, (plane.cols() + kBlock - 1) / kBlock),
      largest_(blocks_.rows(), blocks_.cols()) {}

void NoiseMap::measure(const Eigen::Ref<const GreyPlane>& rows, Index top, int lag) {
  // This fraction of Gaussian noise lies within one standard deviation. The median would be 0 in a
  // coarsely quantised picture.
  constexpr double kWithinOne = 0.683;
  for (Index first = 0; first < rows.cols(); first += kBlock) {
    for (Index i = 0; i < blocks_.rows(); ++i) {
      BlockSample sample;
      for (Index y = first; y < std::min(rows.cols(), first + kBlock); y += BlockSample::kStride) {
        for (Index x = std::max<Index>(lag, i * kBlock) + y % 2;
             x < std::min(rows.rows(), (i + 1) * kBlock); x += BlockSample::kStride)
          sample.add(lag == 0 ? rows(x, y) : std::sqrt(0.5F) * (rows(x, y) - rows(x - lag, y)));
      }
      largest_(i, (top + first) / kBlock) = sample.largest();
      blocks_(i, (top + first) / kBlock) = sample.ranked(kWithinOne);
    }
  }
}

// regularise() gives a block its own value, or at least the third largest of the nine around it.
float NoiseMap::least_at(Index x, Index y) const {
  const Index last = blocks_.rows() * kBlock - 1;
  return std::min(
      {at(std::max<Index>(0, x - kBlock), y), at(x, y), at(std::min(last, x + kBlock), y)});
}

void NoiseMap::regularise(float least) {
  // Even a picture without noise has rounding errors of this fraction of its largest value.
  constexpr float kRounding = 1e-5F;
  least = std::max({least, kRounding * largest_.maxCoeff(), std::numeric_limits<float>::min()});
  // Each block is clamped between the fifth and the seventh of the nine around it. The median is
  // steadier than one block, and one bright star does not raise it. An edge runs through three
  // blocks, and so does raise the seventh.
  const GreyPlane own = blocks_;
  std::array<float, 9> around{};
  for (Index j = 0; j < own.cols(); ++j) {
    for (Index i = 0; i < own.rows(); ++i) {
      for (int k = 0; k < 9; ++k) {
        around[k] = own(std::clamp<Index>(i + k % 3 - 1, 0, own.rows() - 1),
                        std::clamp<Index>(j + k / 3 - 1, 0, own.cols() - 1));
      }
      std::ranges::sort(around);
      blocks_(i, j) = std::max({least, around[4], std::min(own(i, j), around[6])});
    }
  }
}

struct Repair {
  Index x;
  float value;
};

std::array<float, 4> four_neighbours(const GreyPlane& plane, Index x, Index y) {
  return {plane(x - 1, y), plane(x + 1, y), plane(x, y - 1), plane(x, y + 1)};
}

bool is_spike(const GreyPlane& plane, Index x, Index y, float noise) {
  // The spill is the sum of the four neighbours, over the pixel itself. A star that is one pixel
  // wide at half height has 0.25.
  constexpr float kLeastSpill = 0.15F;
  // Where noise would hide so small a spill, a star needs a larger one, up to that of a star 1.3
  // pixels wide.
  constexpr float kClearSpill = 0.75F;
  constexpr float kNoiseOfSpill = 7;
  std::array<float, 8> ring{};
  for (int k = 0, next = 0; k < 9; ++k) {
    if (k != 4) ring[next++] = plane(x + 2 * (k % 3 - 1), y + 2 * (k / 3 - 1));
  }
  if (std::ranges::any_of(ring, [](float value) { return std::isnan(value); })) return false;
  std::ranges::sort(ring);
  const float background = (ring[3] + ring[4]) / 2;
  const float peak = plane(x, y) - background;
  float spill = 0;
  for (const float side : four_neighbours(plane, x, y)) spill += side - background;
  return spill < std::max(kLeastSpill * peak, std::min(kClearSpill * peak, kNoiseOfSpill * noise));
}

struct LocalMaximum {
  Index x;
  Index y;
  float height;
};

// Band-passes the rows from `top` to `end`, measures their noise, and returns the maxima that may
// exceed the threshold. It works on strips because a whole filtered copy would double the memory.
std::vector<LocalMaximum> local_maxima_in(const GreyPlane& plane, Index top, Index end,
                                          NoiseMap& noise) {
  // The filter's reach, and one more row for comparing neighbours.
  constexpr Index kMargin = 7;
  const Index first = std::max<Index>(0, top - kMargin);
  const GreyPlane band =
      band_passed(plane.middleCols(first, std::min(plane.cols(), end + kMargin) - first), 1);
  noise.measure(band.middleCols(top - first, end - top), top, 0);
  std::vector<LocalMaximum> maxima;
  for (Index y = std::max<Index>(1, top); y < std::min(end, plane.cols() - 1); ++y) {
    const float* row = &band(0, y - first);
    for (Index left = 0; left < band.rows(); left += NoiseMap::kBlock) {
      const float least = kDetectionThreshold * noise.least_at(left, y);
      const Index right = std::min(band.rows() - 1, left + NoiseMap::kBlock);
      for (Index x = std::max<Index>(1, left); x < right; ++x) {
        if (row[x] > least && (band.block<3, 3>(x - 1, y - first - 1) <= row[x]).all())
          maxima.push_back({x, y, row[x]});
      }
    }
  }
  return maxima;
}

}  // namespace

float quantisation_step_of(const GreyPlane& plane) {
  float least = 0;
  for (Index y = 0; y < plane.cols(); y += plane.cols() / 64 + 1) {
    for (Index x = 1; x < plane.rows(); ++x) {
      const float step = std::abs(plane(x, y) - plane(x - 1, y));
      if (step > 0 && (least == 0 || step < least)) least = step;
    }
  }
  return least;
}

std::vector<Point> remove_spikes(GreyPlane& plane, float quantisation_step, int threads) {
  // In standard deviations above the neighbours' mean. A lower spike would not be detected as a
  // star.
  constexpr float kLeastHeight = 5;
  if (plane.rows() < 5 || plane.cols() < 5) return {};
  NoiseMap noise(plane);
  parallel_runs(plane.cols(), NoiseMap::kBlock, threads,
                [&](std::size_t top, std::size_t end, int) {
                  const auto first = static_cast<Index>(top);
                  noise.measure(plane.middleCols(first, static_cast<Index>(end - top)), first, 2);
                });
  noise.regularise(quantisation_step);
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
  std::vector<Point> positions;
  for (Index y = 0; y < plane.cols(); ++y) {
    for (const Repair& repair : repairs[y]) {
      plane(repair.x, y) = repair.value;
      positions.push_back({static_cast<double>(repair.x) + 0.5, static_cast<double>(y) + 0.5});
    }
  }
  return positions;
}

std::vector<Star> peaks_in(const GreyPlane& plane, double pixel, float quantisation_step,
                           int threads) {
  // The filter's response to one quantisation step that compression has spread as wide as a star.
  constexpr float kOfAStep = 0.3F;
  constexpr std::size_t kRows = 3 * NoiseMap::kBlock;
  NoiseMap noise(plane);
  std::vector<std::vector<LocalMaximum>> strips(plane.cols() / kRows + 1);
  parallel_runs(plane.cols(), kRows, threads, [&](std::size_t top, std::size_t end, int) {
    strips[top / kRows] =
        local_maxima_in(plane, static_cast<Index>(top), static_cast<Index>(end), noise);
  });
  noise.regularise(kOfAStep * quantisation_step);
  std::vector<Star> peaks;
  for (const std::vector<LocalMaximum>& strip : strips) {
    for (const auto& [x, y, height] : strip) {
      if (!(height > kDetectionThreshold * noise.at(x, y))) continue;
      peaks.push_back({pixel * Point{static_cast<double>(x) + 0.5, static_cast<double>(y) + 0.5},
                       height / noise.at(x, y), pixel});
    }
  }
  std::ranges::stable_sort(peaks, {}, [](const Star& star) { return -star.snr; });
  return peaks;
}

}  // namespace rubbersheet
