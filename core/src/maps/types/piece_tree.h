#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "geometry/affine.h"
#include "geometry/box.h"

namespace rubbersheet {

/// A convex part of the plane, and the affine map on it.
struct Piece {
  /// In the order that makes their turns positive. A triangle repeats its last.
  std::array<Point, 4> corners;
  /// A point inside the piece, and near the first two corners.
  Point inside;
  Move map;
  /// It reaches far beyond the points.
  bool outer = false;
};

/// Finds the pieces that may touch a box. Each node's bounds are turned to lie along its longest
/// edge where that is tighter, so that long thin pieces do not all overlap.
class PieceTree {
 public:
  explicit PieceTree(std::span<const Piece> pieces);

  /// In ascending order.
  std::vector<std::uint32_t> near(const Box& box) const;

 private:
  struct Node {
    Point axis{1, 0};
    /// Along the axis, and across it.
    Box bounds;
    std::uint32_t begin;
    std::uint32_t end;
    /// The first node that is not beneath this one.
    std::uint32_t skip = 0;
  };

  void build(std::span<const Piece> pieces, std::uint32_t begin, std::uint32_t end);

  std::vector<std::uint32_t> order_;
  std::vector<Node> nodes_;
};

}  // namespace rubbersheet
