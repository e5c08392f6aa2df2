// The coordinate field: for each output pixel, where it comes from, to within a tolerance.
#pragma once

#include <array>
#include <memory>

#include "geometry/box.h"
#include "maps/map.h"
#include "maps/summation/sums.h"

namespace rubbersheet {

/// Tiles lie on a fixed grid and are always computed whole, so no value depends on the request.
inline constexpr int kTile = 64;

/// A square of output pixels whose side is a power of two and whose corner is a multiple of it.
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

class Field {
 public:
  virtual ~Field() = default;
  /// Safe from several threads. NaN marks a pixel that comes from nowhere.
  virtual void fill(const Cell& tile, TileCoordinates& out) const = 0;
  /// The work for each pixel around the one at `x`, `y`, in the units of Map::work_at(). Unless
  /// `carefully`, it is an upper bound that is quick to find.
  virtual double work_at(int x, int y, bool carefully) const = 0;
};

/// Output pixel i is centred on (i + 0.5) * step. `tolerance` is in the map's own units.
std::unique_ptr<Field> make_field(const MapPtr& map, double step, double tolerance);

/// A field whose x is the map's Jacobian determinant times `orientation`.
std::unique_ptr<Field> make_area_field(const MapPtr& map, double orientation, double step,
                                       double tolerance);

}  // namespace rubbersheet
