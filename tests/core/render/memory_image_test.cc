#include <gtest/gtest.h>

#include <numeric>
#include <utility>

#include "rubbersheet/render.h"

namespace rubbersheet {
namespace {

// Large images are written another way, which depends on where a row starts in memory.
TEST(MemoryImage, TakesExactlyTheBlockWhateverItsSizeAndAlignment) {
  constexpr int kWidth = 1501;
  constexpr int kStride = 70;
  std::vector<float> block(std::size_t{4} * kStride * 9);
  std::iota(block.begin(), block.end(), 1.0F);
  for (const int height : {20, 1500}) {
    std::vector<float> floats(std::size_t{4} * kWidth * height + 3);
    for (const int offset : {0, 1, 3}) {
      for (const int width : {1, 3, 4, 17, 64}) {
        MemoryImage(&floats[offset], {0, 0, kWidth, height})
            .write({{5, 2, width, 9}, block.data(), kStride, {}});
        for (int i = 0; i < 4 * kWidth * 12; ++i) {
          const int x = i % (4 * kWidth) - 4 * 5;
          const int y = i / (4 * kWidth) - 2;
          const bool inside = x >= 0 && x < 4 * width && y >= 0 && y < 9;
          ASSERT_EQ(std::exchange(floats[offset + i], 0), inside ? 4 * kStride * y + x + 1 : 0);
        }
      }
    }
  }
}

}  // namespace
}  // namespace rubbersheet
