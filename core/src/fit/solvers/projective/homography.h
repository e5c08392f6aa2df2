// Fitting a homography: the direct linear transform, refined by Levenberg-Marquardt on the transfer
// error (Hartley and Zisserman, "Multiple View Geometry", chapter 4). The models that bend in
// perspective start from it, and are tested for poles against it.
#pragma once

#include <optional>

#include "fit/constraints/flat_fit.h"
#include "fit/solvers/projective/transfer.h"

namespace rubbersheet {

/// A homography's first eight entries, by rows. The ninth is 1.
inline constexpr Eigen::Index kHomographyEntries = 8;
Eigen::Matrix3d homography_from(const Eigen::VectorXd& x);
Eigen::VectorXd entries_of(const Eigen::Matrix3d& homography);

/// Writes the derivatives of a match's two residuals by those entries.
void homography_derivatives(const Transfer& transfer, const HomogeneousMatch& match,
                            Eigen::Ref<Eigen::MatrixXd> two_columns);

struct FittedHomography {
  Eigen::Matrix3d matrix;
  /// The weighted sum of squared transfer errors, in normalised coordinates.
  double cost;
};

/// The linear estimate, refined on the transfer error. Empty if the matches do not determine one,
/// or it would put some of them beyond its horizon.
std::optional<FittedHomography> fit_homography(std::span<const HomogeneousMatch> matches,
                                               const Execution& execution);

/// The result of fit_affine() or fit_similarity(), as a homography.
Eigen::Matrix3d flat_homography(std::span<const HomogeneousMatch> matches,
                                Move (*fit)(std::span<const Match>));

/// The best affine map, and its cost.
FittedHomography fit_affine_homography(const NormalisedMatches& normalised);

/// fit_homography(), or the best affine map where there is none.
FittedHomography fit_homography_or_affine(const NormalisedMatches& normalised,
                                          const Execution& execution);

/// The homography as a model's result, with its leave-one-out estimates.
Fit homography_fit(const NormalisedMatches& normalised, const Eigen::Matrix3d& homography);

/// Two grids of `cells` by `cells`: over the matches, and out to one diagonal beyond them.
std::vector<Point> pole_probes(std::span<const Match> matches, int cells);

/// A pole is a place where the denominator is 0, and the warp runs to infinity. This is true if
/// `map` nears one around the matches, anywhere that `flat`'s denominator is above `margin`. That
/// denominator is 1 at the matches' centroid.
bool has_pole(const RatioMap& map, const RatioMap& flat, std::span<const Match> matches,
              double margin, const Execution& execution);

}  // namespace rubbersheet
