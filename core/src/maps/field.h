// A coordinate field: a map's values at every output pixel, to within a tolerance, a tile at a
// time.
#pragma once

#include <array>

#include "maps/map.h"

namespace rubbersheet {

/// Two output arrays, each with rows `stride` apart.
struct GridOutput {
  double* x;
  double* y;
  std::size_t stride;
};

/// Tiles lie on a fixed grid and are always computed whole, so no value depends on the request.
inline constexpr int kTile = 64;

/// A quadtree cell: a square of output pixels whose side is a power of two, and whose corner is a
/// multiple of its side.
struct Cell {
  int x;
  int y;
  int size;

  Cell child(int quadrant) const {
    return {x + (quadrant & 1) * size / 2, y + (quadrant >> 1) * size / 2, size / 2};
  }
  Cell parent() const { return {x & -(2 * size), y & -(2 * size), 2 * size}; }
  int quadrant() const { return ((x & size) != 0 ? 1 : 0) + ((y & size) != 0 ? 2 : 0); }
  Rect rect() const { return {x, y, size, size}; }
  /// In the warp's coordinates, where an output pixel is `step` wide.
  Box box(double step) const { return {step * Box::of(rect()).low, step * Box::of(rect()).high}; }

  friend auto operator<=>(const Cell&, const Cell&) = default;
};

/// One tile's coordinates, with a margin of a pixel all round for taking differences.
struct TileCoordinates {
  static constexpr std::ptrdiff_t kStride = kTile + kLanes;
  static constexpr std::ptrdiff_t index(int column, int row) {
    return (row + 1) * kStride + std::ptrdiff_t{kLanes} + column;
  }

  /// The part that a cell of the tile covers.
  GridOutput part(const Cell& cell) {
    const std::ptrdiff_t first = index(cell.x & (kTile - 1), cell.y & (kTile - 1));
    return {x.data() + first, y.data() + first, kStride};
  }

  alignas(64) std::array<double, (kTile + 3) * kStride> x{};
  alignas(64) std::array<double, (kTile + 3) * kStride> y{};
};

using FieldPtr = std::shared_ptr<const Field>;

class Field {
 public:
  virtual ~Field() = default;
  /// Safe from several threads. NaN marks a pixel that comes from nowhere.
  virtual void fill(const Cell& tile, TileCoordinates& out) const = 0;
  /// The work for each pixel around the one at `x`, `y`, in the units of Map::work_at(). Unless
  /// `carefully`, it is an upper bound that is quick to find.
  virtual double work_at(int x, int y, bool carefully) const = 0;
};

/// The field of a map that can fill a grid exactly, as quickly as any approximation could.
template <class GridMap>
class GridField final : public Field {
 public:
  GridField(std::shared_ptr<const GridMap> map, double step) : map_(std::move(map)), step_(step) {}

  void fill(const Cell& tile, TileCoordinates& out) const override {
    map_->fill_grid(step_ * Point{tile.x + 0.5, tile.y + 0.5}, step_, tile.size, out.part(tile));
  }

  double work_at(int x, int y, bool /*carefully*/) const override {
    // A row of pixels shares most of the work that a lone point has to do for itself.
    constexpr double kShared = 8;
    return map_->work_at(step_ * Point{x + 0.5, y + 0.5}) / kShared;
  }

 private:
  std::shared_ptr<const GridMap> map_;
  double step_;
};

}  // namespace rubbersheet
