// A homography plus a displacement in a cosine basis: the map under which two pictures are
// compared. It is fitted hundreds of times in one search, so it is simpler than the models that
// users get. It only guides the blocks. The pairs that are returned are the blocks' own
// measurements.
#pragma once

#include <Eigen/Core>
#include <optional>
#include <span>

#include "geometry/affine.h"
#include "geometry/box.h"
#include "geometry/match.h"

namespace rubbersheet::pictures {

/// A map from the target to the source.
struct CosineHomography {
  CosineHomography() = default;
  explicit CosineHomography(const Move& affine);

  /// The result is not finite beyond the homography's horizon.
  Point operator()(Point target) const;
  Matrix2 jacobian_at(Point target) const;

  Eigen::Matrix3d homography = Eigen::Matrix3d::Identity();
  /// The domain of the basis. The term (i, j) has i half periods across this box, and j down it.
  Box basis_box;
  /// This is 0 if the map is a plain homography.
  Eigen::Index terms_across = 0;
  /// Row j * terms_across + i holds the x and y coefficients of the term (i, j).
  Eigen::MatrixX2d coefficients;
};

/// The least-squares similarity, affine map or (with `perspective`) homography: the most general
/// one that the number of matches supports. Empty if it is degenerate, or has the wrong handedness.
std::optional<CosineHomography> fit_global_map(std::span<const Match> matches, bool mirrored,
                                               bool perspective);

/// Fits four or more matches that contain no outliers, such as the user's. Empty if they are
/// collinear, or have the wrong handedness.
std::optional<CosineHomography> fit_to_given(std::span<const Match> matches, bool mirrored);

struct RobustFit {
  CosineHomography map;
  /// The biweight of each match, from 0 for an outlier to 1.
  std::vector<double> robust_weights;
  /// The weighted median distance between the map and the matches, in source pixels.
  double residual;
};

/// Fits the matches by iteratively reweighted least squares with Tukey's biweight, from `start`.
/// They lie in `region`, and were measured with cells of `cell` source pixels. The basis has about
/// `most_terms` terms, and is used only as far as the matches show a bend.
std::optional<RobustFit> refit_robustly(const CosineHomography& start,
                                        std::span<const Match> matches, const Box& region,
                                        int most_terms, double cell);

}  // namespace rubbersheet::pictures
