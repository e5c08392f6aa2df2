#include "render/tile_worker.h"

#include <cstring>

namespace rubbersheet {
namespace {

// 2 MiB. A single pixel's footprint is read whatever its size.
constexpr double kLargestWindow = 128 * 1024;

// A window is read whole, so it must not be much larger than what its pixels use of it.
bool worth_reading(const Rect& window, const Rect& area) {
  // About twice the largest footprint: beyond it, a read for each pixel is surely cheaper.
  constexpr double kMostReadPerPixel = 16 * 1024;
  const double pixels = 1.0 * area.width * area.height;
  return pixels == 1 ||
         1.0 * window.width * window.height <= std::min(kLargestWindow, kMostReadPerPixel * pixels);
}

std::pair<Rect, Rect> halves_of(const Rect& area) {
  Rect first = area;
  Rect second = area;
  if (area.width > area.height) {
    first.width /= 2;
    second.x += first.width;
    second.width -= first.width;
  } else {
    first.height /= 2;
    second.y += first.height;
    second.height -= first.height;
  }
  return {first, second};
}

Colour field_colour(Point value, Render render) {
  // Far outside any image, so that gegl:map-absolute finds its abyss there.
  constexpr float kOutside = -1e9F;
  const bool known = length(value) < -kOutside;
  if (!known) return render == Render::jacobian ? Colour{} : Colour{kOutside, kOutside, 0, 0};
  const auto x = static_cast<float>(value.x);
  return render == Render::jacobian ? Colour{x, x, x, 1}
                                    : Colour{x, static_cast<float>(value.y), 0, 1};
}

}  // namespace

void TileWorker::find_plan(const Cell& tile, bool cache_plans) {
  tile_ = tile;
  plan_.reset();
  plan_ = cache_.find(tile);
  if (plan_) return;
  const std::shared_ptr<TilePlan> plan = cache_plans ? PlanCache::allocate() : own_plan_;
  field_.fill(tile, coordinates_);
  plan_tile(coordinates_, sampling_, *plan);
  if (sampling_.in_region) copy_outside_region(*plan);
  if (cache_plans) cache_.insert(tile, plan);
  plan_ = plan;
}

// A pixel just outside the region must be an exact copy. Its finite differences reach a compressed
// neighbour inside, so the plan would otherwise antialias it.
void TileWorker::copy_outside_region(TilePlan& plan) const {
  for (int row = 0; row < kTile; ++row) {
    for (int column = 0; column < kTile && plan.row_filters[row]; ++column) {
      const int i = row * kTile + column;
      if (plan.action[i] != Action::filter || plan.fraction_x[i] + plan.fraction_y[i] != 0)
        continue;
      const Point centre{tile_.x + column + 0.5, tile_.y + row + 0.5};
      if (sampling_.in_region((1 / sampling_.scale) * centre)) continue;
      plan.action[i] = Action::copy;
      plan.row_copies[row] = true;
    }
  }
}

template <class Use>
void TileWorker::for_each_piece(const Rect& area, const Use& use) const {
  const Reads reads = reads_of(*plan_, in_tile(area), sampling_.sampler);
  if (worth_reading(reads.window, area)) return use(area, reads);
  const auto [first, second] = halves_of(area);
  for_each_piece(first, use);
  for_each_piece(second, use);
}

Rect TileWorker::input_needed(const Cell& tile, const Rect& area, bool cache_plans) {
  find_plan(tile, cache_plans);
  const Rect window = reads_of(*plan_, in_tile(area), sampling_.sampler).window;
  plan_.reset();
  return input_read_for(window, sampling_.input, sampling_.abyss);
}

void TileWorker::write_image(const Cell& tile, const Rect& area, InputCache& input,
                             PixelSink& sink) {
  // Hosts draw from the top left, so this is likely the last of the tile that they ask for.
  const bool finishes =
      area.right() == tile.rect().right() && area.bottom() == tile.rect().bottom();
  find_plan(tile, !finishes);
  bool any_copies = false;
  for_each_piece(area, [&](const Rect& piece, const Reads& reads) {
    const Rect part = in_tile(piece);
    any_copies = any_copies || reads.any_copies;
    // A tile that fits in one window reads little for each pixel.
    if (piece != area && input.replaces(reads.window)) {
      if (plan_ != own_plan_) *own_plan_ = *plan_;
      plan_ = own_plan_;
      sample_tile(*plan_, part, input.serve(*own_plan_, part, window_), sampling_, pixels_);
    } else {
      window_.load(reads.window, input.source(), sampling_.input, sampling_.abyss);
      sample_tile(*plan_, part, window_.view(), sampling_, pixels_);
    }
  });
  if (any_copies) {
    write_with_copies(area, sink);
  } else {
    const Rect whole = in_tile(area);
    sink.write({area, pixels_.at(whole.x, whole.y), kTile, {}});
  }
  const bool cached = plan_ != own_plan_;
  plan_.reset();
  if (finishes && cached) cache_.erase(tile);
}

// Hosts read one rectangle around a block's copies. Across a loop's seam that is the whole input.
void TileWorker::write_with_copies(const Rect& area, PixelSink& sink) {
  find_copies(area);
  Rect copied;
  for (const CopiedRun& run : copies_)
    copied = hull(copied, {run.source_x, run.source_y, run.length, 1});
  if (worth_reading(copied, area)) {
    const Rect part = in_tile(area);
    return sink.write({area, pixels_.at(part.x, part.y), kTile, copies_});
  }
  const auto [first, second] = halves_of(area);
  write_with_copies(first, sink);
  write_with_copies(second, sink);
}

void TileWorker::find_copies(const Rect& area) {
  const Rect& input = sampling_.input;
  copies_.clear();
  for (int y = area.y; y < area.bottom(); ++y) {
    for (int x = area.x; x < area.right(); ++x) {
      const int i = (y - tile_.y) * kTile + x - tile_.x;
      if (plan_->action[i] != Action::copy) continue;
      Rect from{plan_->column[i], plan_->row[i], 1, 1};
      if (intersection(from, input).empty()) from = input_read_for(from, input, sampling_.abyss);
      if (from.empty()) continue;
      const CopiedRun run{x, y, 1, from.x, from.y};
      CopiedRun* last = copies_.empty() ? nullptr : &copies_.back();
      if (last != nullptr && last->y == y && last->x + last->length == x &&
          last->source_y == run.source_y && last->source_x + last->length == run.source_x) {
        ++last->length;
      } else {
        copies_.push_back(run);
      }
    }
  }
}

void TileWorker::write_field(const Cell& tile, const Rect& area, Render render, PixelSink& sink) {
  tile_ = tile;
  field_.fill(tile, coordinates_);
  const Rect part = in_tile(area);
  for (int row = part.y; row < part.bottom(); ++row) {
    for (int column = part.x; column < part.right(); ++column) {
      const std::ptrdiff_t i = TileCoordinates::index(column, row);
      const Colour colour = field_colour({coordinates_.x[i], coordinates_.y[i]}, render);
      std::memcpy(pixels_.at(column, row), &colour, sizeof colour);
    }
  }
  sink.write({area, pixels_.at(part.x, part.y), kTile, {}});
}

}  // namespace rubbersheet
