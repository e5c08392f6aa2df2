// Times the core on one warp, for run.py. It prints JSON.
// Usage: core-bench POINTS WIDTH HEIGHT THREADS best|avx2 time|error|fit|once [OPTION=VALUE...]
#include <hwy/targets.h>

#include <chrono>
#include <iostream>

#include "base/parallel.h"
#include "maps/warp_state.h"
#include "peak_memory.h"
#include "render/field/field.h"
#include "support/samples.h"

namespace rubbersheet::test {
namespace {

template <class Work>
double seconds_for(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

template <class Work>
double best_seconds(const Work& work) {
  double best = kInfinity;
  double spent = 0;
  for (int run = 0; run < 3 || (run < 30 && spent < 1.5); ++run) {
    const double seconds = seconds_for(work);
    best = std::min(best, seconds);
    spent += seconds;
  }
  return best;
}

// Against the field that evaluates the map at every pixel.
double worst_error(const Warp& warp, const Rect& rect, double tolerance) {
  const auto fast = make_field(warp.state().backward, 1, tolerance);
  const auto exact = make_field(warp.state().backward, 1, 0);
  std::vector<double> worst((rect.height + kTile - 1) / kTile);
  parallel_for(worst.size(), 0, [&](std::size_t row, int /*worker*/) {
    std::vector<TileCoordinates> tiles(2);
    for (Cell tile{0, static_cast<int>(row) * kTile, kTile}; tile.x < rect.width; tile.x += kTile) {
      fast->fill(tile, tiles[0]);
      exact->fill(tile, tiles[1]);
      for (std::size_t i = 0; i < tiles[0].x.size(); ++i) {
        worst[row] = std::max(
            worst[row], length({tiles[0].x[i] - tiles[1].x[i], tiles[0].y[i] - tiles[1].y[i]}));
      }
    }
  });
  return std::ranges::max(worst);
}

// A job that may be slow or refused. An empty `rect` is not rendered.
void run_once(const std::vector<Pair>& pairs, const Options& options, const FitContext& context) {
  const Rect rect = *context.input;
  Result<Warp> warp = Error{};
  std::cout << "{\"fit\": " << seconds_for([&] { warp = fit(pairs, options, context); });
  std::string said = warp ? notices_of(*warp) : "Refused: " + error_of(warp);
  if (warp && !rect.empty()) {
    const Picture input(rect, {0.2F, 0.4F, 0.6F, 1});
    const Picture output(rect);
    MemoryImage sink = output.view();
    std::cout << ", \"render\": " << seconds_for([&] {
      const Result<Renderer> renderer = Renderer::create(*warp, options, rect);
      if (renderer) value_of(renderer->render(rect, input.view(), sink, context.threads));
      if (!renderer) said = "Refused: " + error_of(renderer);
    });
  }
  std::ranges::replace(said, '\n', ' ');
  std::cout << ", \"kilobytes\": " << peak_kilobytes() << ", \"said\": \"" << said << "\"}\n";
}

void run(const std::vector<std::string>& words) {
  std::string settings = "points-file=" + words.at(1);
  for (std::size_t i = 7; i < words.size(); ++i) settings += ' ' + words[i];
  const Options options = options_of(settings);
  const std::vector<Pair> pairs = value_of(load_points(options)).pairs;
  const Rect rect{0, 0, std::stoi(words.at(2)), std::stoi(words.at(3))};
  const FitContext context{.input = rect, .threads = std::stoi(words.at(4))};
  if (words.at(5) == "avx2") hwy::DisableTargets(HWY_AVX2 - 1);
  if (words.at(6) == "once") return run_once(pairs, options, context);

  std::cout << "{\"fit\": " << best_seconds([&] { fitted(pairs, options, context); });
  if (words.at(6) != "fit") {
    const Warp warp = fitted(pairs, options, context);
    const Picture input(rect, {0.2F, 0.4F, 0.6F, 1});
    const Picture output(rect);
    MemoryImage sink = output.view();
    std::cout << ", \"render\": " << best_seconds([&] {
      value_of(value_of(Renderer::create(warp, options, rect))
                   .render(rect, input.view(), sink, context.threads));
    });
    if (words[6] == "error")
      std::cout << ", \"error\": " << worst_error(warp, rect, options.tolerance);
  }
  std::cout << ", \"target\": \"" << hwy::TargetName(hwy::SupportedAndGeneratedTargets().front())
            << "\"}\n";
}

}  // namespace
}  // namespace rubbersheet::test

int main(int argc, char** argv) {
  try {
    rubbersheet::test::run({argv, argv + argc});
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
