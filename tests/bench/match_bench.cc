// Times finding pairs and fitting them, for stars.py. It prints JSON.
// Usage: match-bench SOURCE TARGET. Each file holds two 32-bit integers, the width and the height,
// and then a float for each pixel.
#include <sys/resource.h>

#include <chrono>
#include <fstream>
#include <iostream>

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

void time_match(const GreyFile& source, const GreyFile& target) {
  const FitContext context{.threads = 2};
  Options options;
  options.model = Model::automatic;
  const auto start = std::chrono::steady_clock::now();
  const Result<Matching> matching =
      find_pairs(*find_features(source, source.rect, Subject::automatic, context),
                 *find_features(target, target.rect, Subject::automatic, context), context);
  const bool aligned = matching && fit(matching->pairs, options, context);
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  std::cout << "{\"seconds\": " << seconds.count() << ", \"kilobytes\": " << usage.ru_maxrss
            << ", \"pairs\": " << (aligned ? matching->pairs.size() : 0) << "}\n";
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
