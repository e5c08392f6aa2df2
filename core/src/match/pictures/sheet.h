// The warp under which two pictures are compared. It is fitted hundreds of times in one search, so
// it is simpler than the models that users get.
#pragma once

#include <Eigen/Core>
#include <optional>
#include <span>

#include "geometry/affine.h"
#include "geometry/match.h"

namespace rubbersheet::pictures {

/// From the target to the source: a homography, plus a bend made of cosine waves.
struct Sheet {
  Sheet() = default;
  explicit Sheet(const Move& affine);

  /// Not finite beyond the horizon.
  Point operator()(Point target) const;
  Matrix2 slope_at(Point target) const;

  Eigen::Matrix3d flat = Eigen::Matrix3d::Identity();
  /// The first wave falls from one side of this to the other.
  Box waves_box;
  Eigen::Index waves_across = 0;
  /// A row for each wave, with those across running first.
  Eigen::MatrixX2d waves;
};

/// The best homography or, from few matches, affine map or similarity. Empty if it is degenerate.
std::optional<Sheet> flat_sheet(std::span<const Match> matches, bool mirrored, bool perspective);

/// A sheet that comes close to each of four or more matches, which are all right.
std::optional<Sheet> sheet_through(std::span<const Match> matches, bool mirrored);

struct SheetFit {
  Sheet sheet;
  /// For each match, from 0 for an outlier to 1.
  std::vector<double> trust;
  /// The usual distance by which the sheet misses a match.
  double miss;
};

/// Moves `start` to the matches, which lie in `region`, and passes over the wrong ones. It bends as
/// far as they show a bend, with at most `most_waves`. `cell` is their resolution in source pixels.
std::optional<SheetFit> refit_sheet(const Sheet& start, std::span<const Match> matches,
                                    const Box& region, int most_waves, double cell);

}  // namespace rubbersheet::pictures
