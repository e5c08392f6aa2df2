// Shares a region's tiles among threads.
#include <atomic>
#include <map>
#include <mutex>

#include "base/brief_wait.h"
#include "base/execution.h"
#include "base/parallel.h"
#include "base/shares.h"
#include "maps/warp_state.h"
#include "render/tile_worker.h"
#include "render/workload.h"

namespace rubbersheet {
namespace {

// Tiles whose reads are remembered: 400 megapixels' worth, in under 10 MB.
constexpr std::size_t kMostKept = 100'000;
// Workers that are kept for the next call. Each holds a third of a megabyte and its last window.
constexpr std::size_t kMostResting = 16;

void check_rect(const Rect& rect) {
  // Keeps a corner plus a side, plus any margin, within an int.
  constexpr double kFarthest = 5e8;
  if (std::max(std::abs(1.0 * rect.x), std::abs(1.0 * rect.y)) > kFarthest ||
      std::max(rect.width, rect.height) > kFarthest) {
    fail(message("The image is endless or too far from the origin. Crop it first."));
  }
}

std::unique_ptr<Field> field_for(const Warp::State& warp, const Options& options, Zoom zoom) {
  if (options.render == Render::jacobian) {
    // The default tolerance then gives a thousandth, which is finer than 8 bits show.
    return make_area_field(warp.backward, warp.orientation, zoom.output_step,
                           options.tolerance / 10);
  }
  return make_field(warp.backward, zoom.output_step, options.tolerance * zoom.input_step);
}

}  // namespace

class Renderer::Engine {
 public:
  Engine(const Warp& warp, const Options& options, const Rect& input, Zoom zoom)
      : render_(options.render),
        field_(field_for(warp.state(), options, zoom)),
        sampling_{options.sampler, options.antialias,
                  // An empty input has no edge to extend or repeat.
                  input.empty() ? Abyss::none : options.abyss_policy, input, 1 / zoom.input_step,
                  zoom.input_step == zoom.output_step ? warp.state().region : nullptr} {
    // A field this slow costs more to work out twice than any input costs to supply whole.
    constexpr double kSlowField = 2000;
    is_slow_ = options.tolerance > 0 && check_workload(*field_, *warp.state().backward, options,
                                                       sampling_, zoom) > kSlowField;
  }

  void render(const Rect& region, const PixelSource& source, PixelSink& sink,
              const Execution& execution) const {
    InputCache input(source, sampling_);
    for_each_tile(region, execution, [&](TileWorker& worker, const Cell& tile, const Rect& area) {
      if (render_ == Render::image) {
        worker.write_image(tile, area, input, sink);
      } else {
        worker.write_field(tile, area, render_, sink);
      }
    });
  }

  Rect input_needed(const Rect& region, int threads) const {
    if (render_ != Render::image) return {};
    if (is_slow_ && !region.empty()) return sampling_.input;
    std::mutex mutex;
    Rect needed;
    const bool keeps = (region.width / double{kTile} + 1) * (region.height / double{kTile} + 1) <=
                       KeptPlans::kMost;
    const auto add = [&](TileWorker& worker, const Cell& tile, const Rect& area) {
      auto lock = lock_awake(mutex);
      if (needed == sampling_.input) return;
      lock.unlock();
      const Rect reads = reads_of_area(worker, tile, area, keeps);
      lock = lock_awake(mutex);
      needed = hull(needed, reads);
    };
    // The border of a whole image usually reads nearly all of the input, which settles the matter.
    if (!keeps && region.width > 4 * kTile && region.height > 4 * kTile) {
      for (const int y : {region.y, region.bottom() - 1}) {
        for_each_tile({region.x, y, region.width, 1}, {threads}, add);
      }
      for (const int x : {region.x, region.right() - 1}) {
        for_each_tile({x, region.y, 1, region.height}, {threads}, add);
      }
    }
    const Rect& input = sampling_.input;
    // Asking for a tenth too much costs less than a pass over every tile.
    if (1.0 * needed.width * needed.height > 0.9 * input.width * input.height) return input;
    for_each_tile(region, {threads}, add);
    return needed;
  }

  Rect output_affected(const Rect& changed, const Rect& output, int threads) const {
    if (render_ != Render::image) return {};
    if (is_slow_ || intersection(changed, sampling_.input) == sampling_.input ||
        1.0 * output.width * output.height > 1.0 * kMostKept * kTile * kTile) {
      return output;
    }
    std::mutex mutex;
    Rect affected;
    for_each_tile(output, {threads}, [&](TileWorker& worker, const Cell& tile, const Rect& area) {
      if (intersection(reads_of_area(worker, tile, area, false), changed).empty()) return;
      const std::lock_guard lock(mutex);
      affected = hull(affected, area);
    });
    return affected;
  }

 private:
  // Calls `work(worker, tile, the tile's part of region)`. A thread takes a run of tiles at a
  // time, since neighbours share their input and the upper levels of the field.
  template <class Work>
  void for_each_tile(const Rect& region, const Execution& execution, const Work& work) const {
    check_rect(region);
    if (region.empty()) return;
    // A small chunk is shared out more finely, but hosts' own tiles are often two of ours wide.
    const double tiles =
        std::ceil(1.0 * region.width / kTile) * std::ceil(1.0 * region.height / kTile);
    const int run = kTile * (tiles >= 96 ? 4 : tiles >= 16 ? 2 : 1);
    const int left = region.x & -run;
    const int top = region.y & -kTile;
    const std::size_t across = (region.right() - left + run - 1) / run;
    const std::size_t down = (region.bottom() - top + kTile - 1) / kTile;
    const std::size_t runs = across * down;
    std::vector<std::unique_ptr<TileWorker>> workers(worker_count(runs, execution.threads));
    // A chunk's tiles come up again, and each thread's cache still holds those that it had.
    // Shared out by columns, they stay with it as the chunks move down.
    std::optional<Shares> shares;
    const bool is_chunk = tiles <= KeptPlans::kMost;
    const auto run_of = [&](std::size_t number) {
      return Rect{left + static_cast<int>(is_chunk ? number / down : number % across) * run,
                  top + static_cast<int>(is_chunk ? number % down : number / across) * kTile, run,
                  kTile};
    };
    if (is_chunk) {
      std::vector<int> sizes(runs);
      for (std::size_t number = 0; number < runs; ++number) {
        const Rect area = intersection(run_of(number), region);
        sizes[number] = area.width * area.height;
      }
      shares.emplace(sizes, workers.size());
    }
    parallel_for(runs, execution.threads, [&](std::size_t turn, int thread) {
      if (thread == 0) execution.checkpoint(static_cast<double>(turn) / static_cast<double>(runs));
      const Rect mine = run_of(shares ? shares->take(thread) : turn);
      std::unique_ptr<TileWorker>& worker = workers[thread];
      if (!worker) worker = take_worker();
      for (Cell tile{mine.x, mine.y, kTile}; tile.x < mine.right(); tile.x += kTile) {
        const Rect area = intersection(tile.rect(), region);
        if (!area.empty()) work(*worker, tile, area);
      }
    });
    const std::lock_guard lock(mutex_);
    // The first is taken first, so each thread tends to get the memory that it has used before.
    std::ranges::reverse(workers);
    for (std::unique_ptr<TileWorker>& worker : workers) {
      if (worker && resting_.size() < kMostResting) resting_.push_back(std::move(worker));
    }
  }

  std::unique_ptr<TileWorker> take_worker() const {
    auto lock = lock_awake(mutex_);
    if (resting_.empty()) {
      lock.unlock();
      return std::make_unique<TileWorker>(*field_, sampling_, kept_plans_);
    }
    std::unique_ptr<TileWorker> worker = std::move(resting_.back());
    resting_.pop_back();
    return worker;
  }

  // Painting under the filter asks about every tile after every stroke, so answers are kept.
  Rect reads_of_area(TileWorker& worker, const Cell& tile, const Rect& area, bool keeps) const {
    if (keeps) return worker.input_needed(tile, area, true);
    std::unique_lock lock(mutex_);
    const auto found = kept_reads_.find(tile);
    if (found != kept_reads_.end() && found->second.area == area) return found->second.input;
    lock.unlock();
    const Rect input = worker.input_needed(tile, area, false);
    lock.lock();
    if (kept_reads_.size() < kMostKept) kept_reads_[tile] = {area, input};
    return input;
  }

  struct KeptReads {
    Rect area;
    Rect input;
  };

  Render render_;
  std::unique_ptr<Field> field_;
  Sampling sampling_;
  bool is_slow_ = false;
  mutable std::mutex mutex_;
  mutable std::map<Cell, KeptReads> kept_reads_;
  KeptPlans kept_plans_;
  mutable std::vector<std::unique_ptr<TileWorker>> resting_;
};

Result<Renderer> Renderer::create(const Warp& warp, const Options& options, const Rect& input,
                                  Zoom zoom) {
  return guarded([&] {
    unwrap(validate(options));
    check_rect(input);
    for (const double step : {zoom.output_step, zoom.input_step}) {
      if (!(step >= 1e-6 && step <= 1e6)) fail(message("The zoom {0} is out of range.", step));
    }
    return Renderer(std::make_shared<Engine>(warp, options, input.empty() ? Rect{} : input, zoom));
  });
}

Status Renderer::render(const Rect& region, const PixelSource& source, PixelSink& sink,
                        int threads) const {
  return render(region, source, sink, threads, {});
}

Status Renderer::render(const Rect& region, const PixelSource& source, PixelSink& sink, int threads,
                        const std::function<bool(double)>& progress) const {
  return guarded([&] {
    engine_->render(region, source, sink, {threads, progress});
    return Done{};
  });
}

Result<Rect> Renderer::input_needed(const Rect& region, int threads) const {
  return guarded([&] { return engine_->input_needed(region, threads); });
}

Result<Rect> Renderer::output_affected(const Rect& changed, const Rect& output, int threads) const {
  return guarded([&] { return engine_->output_affected(changed, output, threads); });
}

}  // namespace rubbersheet
