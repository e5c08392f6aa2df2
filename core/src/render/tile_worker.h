#pragma once

#include "render/input_cache.h"
#include "render/sample.h"
#include "rubbersheet/render.h"

namespace rubbersheet {

/// One thread's working memory, and the steps from a tile's coordinates to its pixels.
/// Each `area` is in output pixels, and lies within the tile last given to start().
class TileWorker {
 public:
  TileWorker(const Field& field, const Sampling& sampling) : field_(field), sampling_(sampling) {}

  void start(const Cell& tile);

  Rect input_needed(const Rect& area);
  void write_image(const Rect& area, InputCache& input, PixelSink& sink);
  /// Writes the field itself, in the manner that `render` names.
  void write_field(const Rect& area, Render render, PixelSink& sink);

 private:
  Rect in_tile(const Rect& area) const {
    return {area.x - tile_.x, area.y - tile_.y, area.width, area.height};
  }
  /// Calls `use(piece, reads)` for pieces of `area` whose windows fit in memory.
  template <class Use>
  void for_each_piece(const Rect& area, const Use& use) const;
  void plan();
  void write_with_copies(const Rect& area, PixelSink& sink);
  void find_copies(const Rect& area);

  const Field& field_;
  const Sampling& sampling_;
  Cell tile_{};
  Window window_;
  std::vector<CopiedRun> copies_;
  TileCoordinates coordinates_;
  TilePlan plan_;
  TilePixels pixels_;
};

}  // namespace rubbersheet
