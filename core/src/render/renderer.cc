// The Renderer. It refuses a job that would take too long, and shares a region's tiles among
// threads.
#include <atomic>
#include <map>
#include <mutex>

#include "base/execution.h"
#include "base/failure.h"
#include "base/parallel.h"
#include "maps/warp_state.h"
#include "render/resample/input_cache.h"
#include "render/resample/plan.h"
#include "render/tile_worker.h"
#include "rubbersheet/render.h"

namespace rubbersheet {
namespace {

// Ten seconds a megapixel on two cores, in the units of Map::work_at().
constexpr double kWorkOfAPixel = 20'000;
// A smaller picture may take as long as one of this size.
constexpr double kLeastCountedArea = 1e6;

// The mean of `work(x, y)` at `across` by `across` output pixels, spread over `area`. It
// stops counting once the mean is sure to be above `enough`.
template <class Work>
double mean_work(const Box& area, int across, double enough, const Work& work) {
  // Keeps a pixel's number within an int at any zoom.
  const Box usable = Box{{}, {}}.grown(1e9);
  double total = 0;
  for (int row = 0; row < across; ++row) {
    for (int column = 0; column < across && total <= enough * across * across; ++column) {
      const Point p = usable.nearest(area.at((column + 0.5) / across, (row + 0.5) / across));
      total += work(static_cast<int>(p.x), static_cast<int>(p.y));
    }
  }
  return total / (across * across);
}

// The work of reading one pixel's input from the host, with no cache.
double work_of_reading(const Jet& jet, const Sampling& sampling) {
  // A host converts each pixel from its own format.
  constexpr double kWorkOfAnInputPixel = 3;
  const bool endless = sampling.abyss == Abyss::loop;
  if (!is_finite(jet.value) || !std::isfinite(frobenius_norm(jet.jacobian)) ||
      !(endless || Box::of(sampling.input).contains(jet.value))) {
    return 0;
  }
  // Neighbours share a window, so a pixel costs its own area, up to that of its footprint.
  const Footprint f = footprint_of(jet.jacobian, radius_of(sampling.sampler));
  return kWorkOfAnInputPixel *
         std::min(std::abs(determinant(jet.jacobian)), 4.0 * f.reach_x * f.reach_y);
}

// A careful estimate tries polynomials, at hundreds of evaluations a place, so it gets fewer.
constexpr int kQuickGrid = 10;
constexpr int kCarefulGrid = 6;

double work_allowed_in(const Box& area) {
  return kWorkOfAPixel * std::max(1.0, kLeastCountedArea / (area.size().x * area.size().y));
}

double check_field(const Field& field, const Box& area) {
  if (area.empty() || !(area.size().x * area.size().y > 0)) return 0;
  const double allowed = work_allowed_in(area);
  const auto estimate = [&](int across, bool carefully) {
    return mean_work(area, across, allowed,
                     [&](int x, int y) { return field.work_at(x, y, carefully); });
  };
  const double most = estimate(kQuickGrid, false);
  if (most > allowed && estimate(kCarefulGrid, true) > allowed) {
    fail(
        error_codes::kTooLarge,
        message("This warp would take too long to draw. Use fewer pairs, move those that cross, or "
                "try the other direction."));
  }
  return most;
}

void check_reading(const Map& map, const Box& area, const Sampling& sampling, Zoom zoom) {
  const double scale = zoom.output_step / zoom.input_step;
  const auto reading = [&](int x, int y) {
    const Jet jet = map.jet_at(zoom.output_step * Point{x + 0.5, y + 0.5});
    return work_of_reading({sampling.scale * jet.value, Matrix2{scale, 0, 0, scale} * jet.jacobian},
                           sampling);
  };
  const double allowed = work_allowed_in(area);
  if (mean_work(area, kCarefulGrid, allowed, reading) > allowed) {
    fail(error_codes::kTooLarge,
         message("This warp shrinks a large image too much to draw in time. Scale the image down "
                 "first, or turn antialias off."));
  }
}

// Fails, with advice, if rendering a picture like the input would take more than about ten seconds
// a megapixel on two cores. It counts the work at a grid of pixels, so the answer is always the
// same. `field` is made from `map`. Returns the work of the field for each pixel.
double check_workload(const Field& field, const Map& map, const Options& options,
                      const Sampling& sampling, Zoom zoom) {
  if (sampling.input.empty()) return 0;
  const double ratio = zoom.input_step / zoom.output_step;
  const Box area{ratio * Box::of(sampling.input).low, ratio * Box::of(sampling.input).high};
  double work = check_field(field, area);
  // Another extent may lie elsewhere, and the work is where the points are.
  if (options.extent != Extent::input) {
    Box points;
    for (const Point p : map.singular_points()) {
      if (is_finite(p)) points.add((1 / zoom.output_step) * p);
    }
    work = std::max(work, check_field(field, points));
  }
  const bool filters =
      options.render == Render::image && options.antialias && options.sampler != Sampler::nearest;
  if (filters && !InputCache::can_hold(sampling.input)) check_reading(map, area, sampling, zoom);
  return work;
}

// Tiles whose reads are remembered: 400 megapixels' worth, in under 10 MB.
constexpr std::size_t kMostCachedReads = 100'000;
// Workers that are kept for the next call. Each holds a third of a megabyte and its last window.
constexpr std::size_t kMostIdleWorkers = 16;

void check_rect(const Rect& rect) {
  // Keeps a corner plus a side, plus any margin, within an int.
  constexpr double kFarthest = 5e8;
  if (std::max(std::abs(1.0 * rect.x), std::abs(1.0 * rect.y)) > kFarthest ||
      std::max(rect.width, rect.height) > kFarthest) {
    fail(error_codes::kTooLarge,
         message("The image is endless or too far from the origin. Crop it first."));
  }
}

FieldPtr field_for(const Warp::State& warp, const Options& options, Zoom zoom) {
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
                  zoom.input_step == zoom.output_step ? warp.state().in_region : nullptr} {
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
    const bool cache_plans =
        (region.width / double{kTile} + 1) * (region.height / double{kTile} + 1) <=
        PlanCache::kCapacity;
    const auto add = [&](TileWorker& worker, const Cell& tile, const Rect& area) {
      std::unique_lock lock(mutex);
      if (needed == sampling_.input) return;
      lock.unlock();
      const Rect reads = reads_of_area(worker, tile, area, cache_plans);
      lock.lock();
      needed = hull(needed, reads);
    };
    // The border of a whole image usually reads nearly all of the input, which settles the matter.
    if (!cache_plans && region.width > 4 * kTile && region.height > 4 * kTile) {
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
        1.0 * output.width * output.height > 1.0 * kMostCachedReads * kTile * kTile) {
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
    parallel_for(runs, execution.threads, [&](std::size_t turn, int thread) {
      if (thread == 0) execution.checkpoint(static_cast<double>(turn) / static_cast<double>(runs));
      const int x = left + static_cast<int>(turn % across) * run;
      const int y = top + static_cast<int>(turn / across) * kTile;
      std::unique_ptr<TileWorker>& worker = workers[thread];
      if (!worker) worker = take_worker();
      for (Cell tile{x, y, kTile}; tile.x < x + run; tile.x += kTile) {
        const Rect area = intersection(tile.rect(), region);
        if (!area.empty()) work(*worker, tile, area);
      }
    });
    const std::lock_guard lock(mutex_);
    // The first is taken first, so each thread tends to get the memory that it has used before.
    std::ranges::reverse(workers);
    for (std::unique_ptr<TileWorker>& worker : workers) {
      if (worker && idle_workers_.size() < kMostIdleWorkers)
        idle_workers_.push_back(std::move(worker));
    }
  }

  std::unique_ptr<TileWorker> take_worker() const {
    std::unique_lock lock(mutex_);
    if (idle_workers_.empty()) {
      lock.unlock();
      return std::make_unique<TileWorker>(*field_, sampling_, plan_cache_);
    }
    std::unique_ptr<TileWorker> worker = std::move(idle_workers_.back());
    idle_workers_.pop_back();
    return worker;
  }

  // When the user paints under the filter, GIMP asks about every tile after every stroke, so the
  // answers are cached.
  Rect reads_of_area(TileWorker& worker, const Cell& tile, const Rect& area,
                     bool cache_plans) const {
    if (cache_plans) return worker.input_needed(tile, area, true);
    std::unique_lock lock(mutex_);
    const auto found = cached_reads_.find(tile);
    if (found != cached_reads_.end() && found->second.area == area) return found->second.input;
    lock.unlock();
    const Rect input = worker.input_needed(tile, area, false);
    lock.lock();
    if (cached_reads_.size() < kMostCachedReads) cached_reads_[tile] = {area, input};
    return input;
  }

  struct CachedReads {
    Rect area;
    Rect input;
  };

  Render render_;
  FieldPtr field_;
  Sampling sampling_;
  bool is_slow_ = false;
  mutable std::mutex mutex_;
  mutable std::map<Cell, CachedReads> cached_reads_;
  PlanCache plan_cache_;
  mutable std::vector<std::unique_ptr<TileWorker>> idle_workers_;
};

Result<Renderer> Renderer::create(const Warp& warp, const Options& options, const Rect& input,
                                  Zoom zoom) {
  return guarded([&] {
    unwrap(validate(options));
    check_rect(input);
    for (const double step : {zoom.output_step, zoom.input_step}) {
      if (!(step >= 1e-6 && step <= 1e6))
        fail(error_codes::kBadOption, message("The zoom {0} is out of range.", step));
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
