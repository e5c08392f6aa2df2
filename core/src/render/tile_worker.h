// Draws one tile: coordinates (field/), then a plan, a window of the input and the pixels
// (resample/).
#pragma once

#include "render/plan_cache.h"
#include "render/resample/input_cache.h"
#include "render/resample/sample.h"
#include "rubbersheet/render.h"

namespace rubbersheet {

/// One thread's working memory, and the steps from a tile's coordinates to its pixels.
/// Each `area` is in output pixels, and lies within `tile`.
class TileWorker {
 public:
  TileWorker(const Field& field, const Sampling& sampling, const PlanCache& kept)
      : field_(field), sampling_(sampling), cache_(kept) {}

  /// `cache_plans` is for a caller that will ask for the pixels before many other tiles.
  Rect input_needed(const Cell& tile, const Rect& area, bool cache_plans);
  void write_image(const Cell& tile, const Rect& area, InputCache& input, PixelSink& sink);
  /// Writes the field itself, in the manner that `render` names.
  void write_field(const Cell& tile, const Rect& area, Render render, PixelSink& sink);

 private:
  Rect in_tile(const Rect& area) const {
    return {area.x - tile_.x, area.y - tile_.y, area.width, area.height};
  }
  /// Calls `use(piece, reads)` for pieces of `area` whose windows fit in memory.
  template <class Use>
  void for_each_piece(const Rect& area, const Use& use) const;
  void find_plan(const Cell& tile, bool cache_plans);
  void copy_outside_region(TilePlan& plan) const;
  void write_with_copies(const Rect& area, PixelSink& sink);
  void find_copies(const Rect& area);

  const Field& field_;
  const Sampling& sampling_;
  const PlanCache& cache_;
  Cell tile_{};
  Window window_;
  std::vector<CopiedRun> copies_;
  TileCoordinates coordinates_;
  /// `own_plan_`, or one from the cache.
  std::shared_ptr<const TilePlan> plan_;
  std::shared_ptr<TilePlan> own_plan_ = new_plan();
  TilePixels pixels_;
};

}  // namespace rubbersheet
