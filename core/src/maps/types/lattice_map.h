// A cubic B-spline free-form deformation (Rueckert and others, 1999).
#pragma once

#include <array>

#include "geometry/affine.h"
#include "maps/field.h"

namespace rubbersheet {

/// The four control points along one axis that act at some place, and how much.
struct LatticeWeights {
  int first;
  std::array<double, 4> value;
  /// The derivatives of `value`, for each cell of distance.
  std::array<double, 4> slope;
};

/// `u` counts cells. Beyond the last, the spline goes on with its slope there, and levels off.
LatticeWeights lattice_weights(double u, int cells);

/// The four uniform cubic B-splines, or a derivative of them, at `t` in a cell.
std::array<double, 4> cubic_b_splines(double t, int derivative);

/// Square cells, with a control point at each corner and one more all round.
struct Lattice {
  Point origin;
  double spacing;
  int cells_x;
  int cells_y;

  int columns() const { return cells_x + 3; }
  int rows() const { return cells_y + 3; }
  Point place_of(int column, int row) const {
    return origin + spacing * Point{column - 1.0, row - 1.0};
  }
  LatticeWeights across(double x) const {
    return lattice_weights((x - origin.x) / spacing, cells_x);
  }
  LatticeWeights down(double y) const { return lattice_weights((y - origin.y) / spacing, cells_y); }
};

/// An affine map, plus the spline of `moves`, which go row by row.
class LatticeMap final : public Map {
 public:
  LatticeMap(const Move& affine, const Lattice& lattice, std::vector<Point> moves)
      : affine_(affine), lattice_(lattice), moves_(std::move(moves)) {}

  Jet jet_at(Point p) const override;
  FieldPtr own_field(const MapPtr& self, double step, double tolerance) const override;
  std::vector<Point> singular_points() const override;

  /// The values at `size` by `size` points, `step` apart, of which `first` is the top left.
  void fill_grid(Point first, double step, int size, GridOutput out) const;

 private:
  /// The blend of four rows, in one column.
  Point blend(int column, int first_row, const std::array<double, 4>& weights) const;

  Move affine_;
  Lattice lattice_;
  std::vector<Point> moves_;
};

}  // namespace rubbersheet
