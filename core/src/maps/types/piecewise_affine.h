// A piecewise affine map, as a triangulation of the pairs gives.
#pragma once

#include <mutex>

#include "geometry/affine.h"
#include "maps/field.h"

namespace rubbersheet {

/// A convex part of the plane, and the affine map on it.
struct Piece {
  /// In the order that makes their turns positive. A triangle repeats its last.
  std::array<Point, 4> corners;
  /// A point inside the piece, and near the first two corners.
  Point inside;
  /// It takes offsets from `inside`. A sliver's map is so steep that, on coordinates from the
  /// origin, rounding would part its corners from its neighbours'.
  Move map;
  /// It reaches far beyond the points.
  bool outer = false;

  Point image_of(Point p) const { return map * (p - inside); }
};

class PieceTree;

/// Where pieces overlap, as those of a folded map's inverse do, one that is the right way up
/// is used.
class PiecewiseAffine final : public Map {
 public:
  /// `orientation` is 1, or -1 if the map as a whole mirrors.
  PiecewiseAffine(std::vector<Piece> pieces, double orientation);

  Jet jet_at(Point p) const override;
  FieldPtr own_field(const MapPtr& self, double step, double tolerance) const override;
  double work_at(Point p) const override;
  std::vector<Point> singular_points() const override;
  bool is_ambiguous(Point p) const override;
  MapPtr known_inverse() const override;

  /// The values at `size` by `size` points, `step` apart, of which `first` is the top left.
  void fill_grid(Point first, double step, int size, GridOutput out) const;
  std::span<const Piece> pieces() const { return pieces_; }
  /// The map whose x is this one's Jacobian determinant, times `factor`.
  MapPtr areas(double factor) const;

 private:
  /// Made when first needed, since most inverses never are.
  const PieceTree& tree() const;

  /// Those that are the right way up come first, since the first that holds a point is used.
  std::vector<Piece> pieces_;
  double orientation_;
  mutable std::once_flag tree_built_;
  mutable std::shared_ptr<const PieceTree> tree_;
};

}  // namespace rubbersheet
