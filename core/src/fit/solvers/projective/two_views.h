// Linear estimates of the geometry between two views (Hartley and Zisserman, chapters 4, 11 and
// 14).
#pragma once

#include <optional>

#include "fit/solvers/projective/frames.h"

namespace rubbersheet {

/// The normalised direct linear transform, scaled so that the centroid's denominator is 1.
/// Empty if the matches do not determine one.
std::optional<Eigen::Matrix3d> linear_homography(std::span<const Lifted> matches);

/// Fundamental matrices F with toᵀ F from = 0: up to three for seven matches, and one for more.
std::vector<Eigen::Matrix3d> linear_fundamentals(std::span<const Lifted> matches);

/// The same for two affine cameras, from four matches or more.
Eigen::Matrix3d affine_fundamental(std::span<const Lifted> matches);

/// The epipole in the `to` image, of length 1.
Eigen::Vector3d epipole_of(const Eigen::Matrix3d& fundamental);

}  // namespace rubbersheet
