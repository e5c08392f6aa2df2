#pragma once

#include <mutex>
#include <optional>

#include "maps/map.h"
#include "maps/types/piece_tree.h"

namespace rubbersheet {

/// A map that is affine on each of some pieces. Where they overlap, as those of a folded map's
/// inverse do, one that is the right way up counts.
class PiecewiseAffine final : public Map {
 public:
  /// `orientation` is 1, or -1 if the map as a whole mirrors.
  PiecewiseAffine(std::vector<Piece> pieces, double orientation);

  Jet jet_at(Point p) const override;
  bool fills_grids() const override { return true; }
  void fill_grid(Point first, double step, int size, GridOutput out) const override;
  double work_at(Point p) const override;
  std::vector<Point> singular_points() const override;
  bool is_ambiguous(Point p) const override;
  MapPtr known_inverse() const override;
  const PiecewiseAffine* as_pieces() const override { return this; }

  std::span<const Piece> pieces() const { return pieces_; }
  /// The map whose x is this one's Jacobian determinant, times `factor`.
  MapPtr areas(double factor) const;

 private:
  /// Made when first needed, since most inverses never are.
  const PieceTree& tree() const;

  /// The one that counts comes first.
  std::vector<Piece> pieces_;
  double orientation_;
  mutable std::once_flag planted_;
  mutable std::optional<PieceTree> tree_;
};

}  // namespace rubbersheet
