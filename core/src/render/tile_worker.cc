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

void TileWorker::start(const Cell& tile) {
  tile_ = tile;
  field_.fill(tile, coordinates_);
}

template <class Use>
void TileWorker::for_each_piece(const Rect& area, const Use& use) const {
  const Reads reads = reads_of(plan_, in_tile(area), sampling_.sampler);
  if (worth_reading(reads.window, area)) return use(area, reads);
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
  for_each_piece(first, use);
  for_each_piece(second, use);
}

Rect TileWorker::input_needed(const Rect& area) {
  plan_tile(coordinates_, sampling_, plan_);
  return input_behind(reads_of(plan_, in_tile(area), sampling_.sampler).window, sampling_.input,
                      sampling_.abyss);
}

void TileWorker::write_image(const Rect& area, InputCache& input, PixelSink& sink) {
  plan_tile(coordinates_, sampling_, plan_);
  copies_.clear();
  for_each_piece(area, [&](const Rect& piece, const Reads& reads) {
    const Rect part = in_tile(piece);
    if (reads.any_copies) find_copies(piece);
    // A tile that fits in one window reads little for each pixel.
    if (piece != area && input.replaces(reads.window)) {
      sample_tile(plan_, part, input.serve(plan_, part, window_), sampling_, pixels_);
    } else {
      window_.load(reads.window, input.source(), sampling_.input, sampling_.abyss);
      sample_tile(plan_, part, window_.view(), sampling_, pixels_);
    }
  });
  const Rect whole = in_tile(area);
  sink.write({area, pixels_.at(whole.x, whole.y), kTile, copies_});
}

void TileWorker::find_copies(const Rect& area) {
  const Rect& input = sampling_.input;
  for (int y = area.y; y < area.bottom(); ++y) {
    for (int x = area.x; x < area.right(); ++x) {
      const int i = (y - tile_.y) * kTile + x - tile_.x;
      const CopiedRun run{x, y, 1, plan_.column[i], plan_.row[i]};
      if (plan_.action[i] != Action::copy || run.source_x < input.x || run.source_y < input.y ||
          run.source_x >= input.right() || run.source_y >= input.bottom()) {
        continue;
      }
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

void TileWorker::write_field(const Rect& area, Render render, PixelSink& sink) {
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
