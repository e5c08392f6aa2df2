// Times finding pairs and fitting them, for matching.py. It prints JSON.
// Usage: match-bench SOURCE TARGET. Each file holds two 32-bit integers, the width and the height,
// and then a float for each pixel.
#include <chrono>
#include <fstream>
#include <iostream>

#include "peak_memory.h"
#include "rubbersheet/match.h"

namespace rubbersheet::test {
namespace {

class GreyFile final : public PixelSource {
 public:
  explicit GreyFile(const char* path) {
    std::ifstream file(path, std::ios::binary);
    file.read(reinterpret_cast<char*>(&rect.width), sizeof rect.width);
    file.read(reinterpret_cast<char*>(&rect.height), sizeof rect.height);
    values_.resize(static_cast<std::size_t>(rect.width) * rect.height);
    file.read(reinterpret_cast<char*>(values_.data()), std::ssize(values_) * 4);
  }

  void read(const Rect& area, float* pixels, std::size_t stride) const override {
    for (std::size_t y = 0; y < static_cast<std::size_t>(area.height); ++y) {
      for (int x = 0; x < area.width; ++x) {
        float* pixel = pixels + 4 * (y * stride + x);
        pixel[0] = pixel[1] = pixel[2] = values_[(area.y + y) * rect.width + area.x + x];
        pixel[3] = 1;
      }
    }
  }

  Rect rect;

 private:
  std::vector<float> values_;
};

std::size_t pairs_fitted(const GreyFile& source, const GreyFile& target) {
  const FitContext context{.threads = 2};
  Options options;
  options.model = Model::automatic;
  const Result<Matching> matching =
      find_pairs(*find_features(source, source.rect, Subject::automatic, context),
                 *find_features(target, target.rect, Subject::automatic, context), context);
  return matching && fit(matching->pairs, options, context) ? matching->pairs.size() : 0;
}

// The best of five runs in one process, as the peers get.
void time_match(const GreyFile& source, const GreyFile& target) {
  std::chrono::duration<double> best = std::chrono::hours(1);
  std::size_t pairs = 0;
  for (int run = 0; run < 5; ++run) {
    const auto start = std::chrono::steady_clock::now();
    pairs = pairs_fitted(source, target);
    best = std::min<decltype(best)>(best, std::chrono::steady_clock::now() - start);
  }
  std::cout << "{\"seconds\": " << best.count() << ", \"kilobytes\": " << peak_kilobytes()
            << ", \"pairs\": " << pairs << "}\n";
}

}  // namespace
}  // namespace rubbersheet::test

int main(int argc, char** argv) {
  using namespace rubbersheet::test;
  try {
    if (argc == 3) time_match(GreyFile(argv[1]), GreyFile(argv[2]));
    return argc == 3 ? 0 : 2;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
