// Bartoli's feature-driven parameterisation: a spline given by its values at a few centres, so that
// it is linear in numbers that have a meaning.
#pragma once

#include <Eigen/Core>

#include "fit/spline/system.h"
#include "maps/sums.h"

namespace rubbersheet {

/// The matrix E of his section 3, which takes values at the places to weights and then to the
/// polynomial's coefficients. Empty if the system is singular.
Eigen::MatrixXd cardinal_coefficients(const SplineSystem& system, const Execution& execution);

class FeatureBasis {
 public:
  /// Picks at most `count` well-spread matches as centres. The first three span a wide triangle.
  /// With `smoothing`, the spline passes only near the values given for them.
  FeatureBasis(std::span<const Match> matches, std::size_t count, const Options& options,
               double smoothing, const Execution& execution);

  Eigen::Index size() const { return static_cast<Eigen::Index>(centres_.size()); }
  /// The matches that became centres.
  std::span<const Match> centres() const { return centres_; }
  const SplineSystem& system() const { return system_; }

  /// A row for each match and a column for each centre: the spline that is 1 at that centre and 0
  /// at the others.
  Eigen::MatrixXd cardinal_rows(std::span<const Match> matches) const;

  /// The *plane-first* form replaces the first three columns by 1, x and y. It spans the same
  /// splines, and heavy smoothing cannot disturb its flat part.
  Eigen::MatrixXd plane_first_rows(std::span<const Match> matches) const;
  /// vᵀ bending() v is the energy that smoothing penalises, for v in the plane-first form.
  Eigen::MatrixXd bending() const;
  /// From the plane-first form to the values at the centres.
  Eigen::MatrixXd values_at_centres(Eigen::MatrixXd plane_first) const;

  /// The weights, then the polynomial, of the splines that have these columns of values.
  Eigen::MatrixXd coefficients(const Eigen::MatrixXd& values) const;

 private:
  Eigen::Index planar() const { return system_.affine_part ? 3 : 0; }

  std::vector<Match> centres_;
  SplineSystem system_;
  /// E, transposed.
  Eigen::MatrixXd transposed_;
};

}  // namespace rubbersheet
