// A thumbnail: the mean brightness of each cell of a grid.
#pragma once

#include "match/thumbnail/area_sums.h"
#include "rubbersheet/placement.h"

namespace rubbersheet {

struct Cells {
  /// Of one cell, in pixels. The first one's corner is the origin.
  Point size;
  int columns = 0;
  int rows = 0;
  /// Row by row. NaN where the picture does not cover the cell.
  std::vector<float> means = {};

  float at(int x, int y) const { return means[static_cast<std::size_t>(y) * columns + x]; }
  Point centre(int x, int y) const { return {(x + 0.5) * size.x, (y + 0.5) * size.y}; }
};

struct Thumbnail {
  Rect picture;
  Cells cells;
};

/// Fails unless make_thumbnail() wrote them.
Thumbnail read_thumbnail(std::string_view bytes);

/// The cells of `grid`, whose own means are not read, measured where `move` puts them.
Cells measure_cells(const Cells& grid, const Move& move, const AreaSums& picture);

/// Cells `factor` times as wide and high, as far as there are any.
Cells merge_cells(const Cells& cells, int factor);

}  // namespace rubbersheet
