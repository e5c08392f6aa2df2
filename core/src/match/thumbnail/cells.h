// A thumbnail is the mean brightness of each cell of a grid over a picture. This file measures such
// cells under any move, and reads stored thumbnails.
#pragma once

#include <vector>

#include "geometry/box.h"
#include "rubbersheet/placement.h"
#include "rubbersheet/render.h"

namespace rubbersheet {

/// A summed-area table (Crow, 1984) of a picture's brightness, which gives the sum over any box in
/// constant time. A transparent pixel counts as 0, and an opaque black one as kOpaqueBlack. A large
/// picture is binned, so its sums are approximate.
class SummedAreaTable {
 public:
  static constexpr double kOpaqueBlack = 0.25;

  SummedAreaTable(const PixelSource& source, int width, int height);

  const Rect& rect() const { return rect_; }
  /// The bounding box of the pixels that are not transparent.
  const Box& content() const { return content_; }
  /// The sum over the part of `box` that lies in the picture.
  double sum(const Box& box) const;

 private:
  /// A position between two neighbouring entries of the table along one axis, with the weight of
  /// the second.
  struct Between {
    std::size_t first;
    double share;
  };
  Between locate(double position, int side) const;
  double sum_before(Between x, Between y) const;

  Rect rect_;
  Box content_;
  int bin_;
  std::size_t stride_;
  std::vector<double> table_;
};

struct Cells {
  /// The size of one cell, in pixels. The first cell's corner is the origin.
  Point size;
  int columns = 0;
  int rows = 0;
  /// The mean brightness of each cell, row by row. It is NaN if the picture does not cover the
  /// cell.
  std::vector<float> means = {};

  float at(int x, int y) const { return means[static_cast<std::size_t>(y) * columns + x]; }
  Point centre(int x, int y) const { return {(x + 0.5) * size.x, (y + 0.5) * size.y}; }
};

struct Thumbnail {
  Rect picture;
  Cells cells;
};

/// Fails with kCannotRead unless make_thumbnail() wrote the bytes.
Thumbnail read_thumbnail(std::string_view bytes);

/// Measures the picture's mean in each cell of `grid`, at the position to which `move` takes it.
/// The grid's own means are not read.
Cells measure_cells(const Cells& grid, const Move& move, const SummedAreaTable& picture);

/// Merges the cells into ones that are `factor` times as wide and high, but no larger than the
/// grid.
Cells merge_cells(const Cells& cells, int factor);

}  // namespace rubbersheet
