// Linear estimates of the geometry between two views: the homography and the fundamental matrix
// (Hartley and Zisserman, "Multiple View Geometry", chapters 4, 11 and 14).
#pragma once

#include <optional>

#include "fit/solvers/projective/transfer.h"

namespace rubbersheet {

/// The normalised direct linear transform, scaled so that the centroid's denominator is 1.
/// Empty if the matches do not determine one.
std::optional<Eigen::Matrix3d> linear_homography(std::span<const HomogeneousMatch> matches);

/// Fundamental matrices F with toᵀ F from = 0. The seven-point algorithm gives up to three, and for
/// more matches the eight-point algorithm gives one.
std::vector<Eigen::Matrix3d> linear_fundamentals(std::span<const HomogeneousMatch> matches);

/// The fundamental matrix of two affine cameras, from four matches or more.
Eigen::Matrix3d affine_fundamental(std::span<const HomogeneousMatch> matches);

/// The epipole in the `to` image, of length 1.
Eigen::Vector3d epipole_of(const Eigen::Matrix3d& fundamental);

}  // namespace rubbersheet
