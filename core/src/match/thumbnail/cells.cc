#include "match/thumbnail/cells.h"

#include <limits>

namespace rubbersheet {

Cells measure_cells(const Cells& grid, const Move& move, const AreaSums& picture) {
  // A turned cell is taken for an upright one of its size.
  const Matrix2& m = move.linear;
  const Point half = 0.5 * Point{std::hypot(m.xx * grid.size.x, m.xy * grid.size.y),
                                 std::hypot(m.yx * grid.size.x, m.yy * grid.size.y)};
  constexpr double kRounding = 1e-6;
  const Box covered = Box::of(picture.rect()).grown(kRounding);
  Cells cells{grid.size, grid.columns, grid.rows};
  cells.means.reserve(static_cast<std::size_t>(grid.columns) * grid.rows);
  for (int y = 0; y < grid.rows; ++y) {
    for (int x = 0; x < grid.columns; ++x) {
      const Point centre = move * grid.centre(x, y);
      const Box box{centre - half, centre + half};
      cells.means.push_back(covered.contains(box.low) && covered.contains(box.high)
                                ? static_cast<float>(picture.sum(box) / (4 * half.x * half.y))
                                : std::numeric_limits<float>::quiet_NaN());
    }
  }
  return cells;
}

Cells merge_cells(const Cells& cells, int factor) {
  const int across = std::min(factor, cells.columns);
  const int down = std::min(factor, cells.rows);
  Cells merged{
      {cells.size.x * across, cells.size.y * down}, cells.columns / across, cells.rows / down};
  for (int y = 0; y < merged.rows; ++y) {
    for (int x = 0; x < merged.columns; ++x) {
      double sum = 0;
      for (int i = 0; i < across * down; ++i)
        sum += cells.at(x * across + i % across, y * down + i / across);
      merged.means.push_back(static_cast<float>(sum / (across * down)));
    }
  }
  return merged;
}

}  // namespace rubbersheet
