#include "match/stars/noise.h"

#include "support/parallel.h"

namespace rubbersheet {
namespace {

float ranked(std::vector<float>& values, double share) {
  const auto at =
      values.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(values.size() - 1));
  std::ranges::nth_element(values, at);
  return *at;
}

}  // namespace

NoiseMap::NoiseMap(const GreyPlane& plane, int lag, float least, int threads)
    : blocks_((plane.rows() + kBlock - 1) / kBlock, (plane.cols() + kBlock - 1) / kBlock) {
  using Eigen::Index;
  // Of normal noise, this share lies within one deviation. A median would be 0 where the picture is
  // coarsely quantised.
  constexpr double kWithinOne = 0.683;
  // Against the largest value: what rounding leaves in a picture without noise.
  constexpr float kRounding = 1e-5F;
  GreyPlane own(blocks_.rows(), blocks_.cols());
  GreyPlane largest = own;
  parallel_for(own.cols(), threads, [&](std::size_t row, int) {
    const auto j = static_cast<Index>(row);
    std::vector<float> sizes;
    for (Index i = 0; i < own.rows(); ++i) {
      sizes.clear();
      // Every third pixel, since neighbours say much the same.
      for (Index y = j * kBlock; y < std::min(plane.cols(), (j + 1) * kBlock); y += 3) {
        for (Index x = std::max<Index>(lag, i * kBlock) + y % 2;
             x < std::min(plane.rows(), (i + 1) * kBlock); x += 3) {
          const float value =
              lag == 0 ? plane(x, y) : std::sqrt(0.5F) * (plane(x, y) - plane(x - lag, y));
          if (!std::isnan(value)) sizes.push_back(std::abs(value));
        }
      }
      largest(i, j) = sizes.empty() ? 0 : std::ranges::max(sizes);
      own(i, j) = sizes.empty() ? 0 : ranked(sizes, kWithinOne);
    }
  });
  // The middle of nine blocks is steadier than one, and is not raised by one bright star. An edge
  // runs through three of them, and so does raise the seventh.
  least = std::max({least, kRounding * largest.maxCoeff(), std::numeric_limits<float>::min()});
  std::vector<float> around;
  for (Index j = 0; j < own.cols(); ++j) {
    for (Index i = 0; i < own.rows(); ++i) {
      around.clear();
      for (int k = 0; k < 9; ++k) {
        around.push_back(own(std::clamp<Index>(i + k % 3 - 1, 0, own.rows() - 1),
                             std::clamp<Index>(j + k / 3 - 1, 0, own.cols() - 1)));
      }
      const float middle = ranked(around, 0.5);
      blocks_(i, j) = std::max({least, middle, std::min(own(i, j), ranked(around, 0.75))});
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
