// An elimination order for a sparse matrix whose unknowns are points in the plane.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "rubbersheet/geometry.h"

namespace rubbersheet {

/// A symmetric matrix, with both triangles, by rows.
struct SparseRows {
  struct Entry {
    std::uint32_t column;
    double value;
  };
  std::vector<std::vector<Entry>> rows;
};

/// Some unknowns that are eliminated together, as one dense block.
struct Front {
  std::vector<std::uint32_t> own;
  /// The later unknowns that they are then coupled with, in the order of elimination.
  std::vector<std::uint32_t> rest = {};
  /// Earlier fronts. The `rest` of each lies within this front's `own` and `rest`.
  std::vector<std::size_t> children = {};
};

/// Nested dissection: the points are halved again and again, and those along each cut come after
/// both halves. The last front is the root.
std::vector<Front> dissect(const SparseRows& matrix, std::span<const Point> places);

}  // namespace rubbersheet
