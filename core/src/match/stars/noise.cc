#include "match/stars/noise.h"

#include <bit>

namespace rubbersheet {
namespace {

// The sizes of some of a block's values. Floats that are not negative order as their bits do.
class BlockSample {
 public:
  BlockSample() { bits_.fill(INT32_MAX); }

  void add(float value) {
    if (std::isnan(value)) return;
    largest_ = std::max(largest_, std::abs(value));
    bits_[count_++] = std::bit_cast<std::int32_t>(std::abs(value));
  }

  float largest() const { return largest_; }

  // Found bit by bit. Counting has no branch to mispredict, and so beats std::nth_element.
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

  // Neighbours say much the same, so only every third pixel of every third row is taken.
  static constexpr int kStride = 3;

 private:
  std::array<std::int32_t, 128> bits_{};
  static_assert((NoiseMap::kBlock / kStride + 1) * (NoiseMap::kBlock / kStride + 1) <= 128);
  int count_ = 0;
  float largest_ = 0;
};

}  // namespace

using Eigen::Index;

NoiseMap::NoiseMap(const GreyPlane& plane)
    : blocks_((plane.rows() + kBlock - 1) / kBlock, (plane.cols() + kBlock - 1) / kBlock),
      largest_(blocks_.rows(), blocks_.cols()) {}

void NoiseMap::measure(const Eigen::Ref<const GreyPlane>& rows, Index top, int lag) {
  // Of normal noise, this share lies within one deviation. A median would be 0 where the picture is
  // coarsely quantised.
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

// settle() gives a block its own value, or at least the third largest of the nine around it.
float NoiseMap::least_at(Index x, Index y) const {
  const Index last = blocks_.rows() * kBlock - 1;
  return std::min(
      {at(std::max<Index>(0, x - kBlock), y), at(x, y), at(std::min(last, x + kBlock), y)});
}

void NoiseMap::settle(float least) {
  // Against the largest value: what rounding leaves in a picture without noise.
  constexpr float kRounding = 1e-5F;
  least = std::max({least, kRounding * largest_.maxCoeff(), std::numeric_limits<float>::min()});
  // The middle of nine blocks is steadier than one, and is not raised by one bright star. An edge
  // runs through three of them, and so does raise the seventh.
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

float quantum_of(const GreyPlane& plane) {
  float least = 0;
  for (Eigen::Index y = 0; y < plane.cols(); y += plane.cols() / 64 + 1) {
    for (Eigen::Index x = 1; x < plane.rows(); ++x) {
      const float step = std::abs(plane(x, y) - plane(x - 1, y));
      if (step > 0 && (least == 0 || step < least)) least = step;
    }
  }
  return least;
}

}  // namespace rubbersheet
