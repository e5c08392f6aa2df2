// Bartoli's feature-driven parameterisation: a spline given by its values at a few centres, so that
// it is linear in numbers that have a meaning.
#pragma once

#include <Eigen/Core>
#include <map>

#include "fit/solvers/spline/centres.h"
#include "maps/summation/sums.h"

namespace rubbersheet {

/// The matrix E of his section 3, which takes values at the places to weights and then to the
/// polynomial's coefficients. Empty if the system is singular.
Eigen::MatrixXd cardinal_coefficients(const SplineSystem& system, const Execution& execution);

class FeatureBasis {
 public:
  /// With `smoothing`, the spline passes only near the values given for centres that are not exact.
  FeatureBasis(Centres centres, double smoothing, const Execution& execution);

  Eigen::Index size() const { return std::ssize(centres_.matches); }
  const Centres& centres() const { return centres_; }
  const SplineSystem& system() const { return centres_.system; }
  /// The centre that the match with this index became.
  std::optional<Eigen::Index> centre_of(std::size_t match) const;

  /// A row for each place and a column for each centre: the spline that is 1 at that centre and 0
  /// at the others.
  Eigen::MatrixXd cardinal_rows(std::span<const Point> places, const Execution& execution) const;
  /// The transpose of that, for the matches that the centres were chosen from.
  Eigen::MatrixXd cardinal_columns(std::span<const Match> matches,
                                   const Execution& execution) const;

  /// The *plane-first* form replaces the first three columns by 1, x and y. It spans the same
  /// splines, and heavy smoothing cannot disturb its flat part.
  Eigen::MatrixXd plane_first_rows(std::span<const Point> places, const Execution& execution) const;
  /// c, with cᵀ v the weight of one centre's kernel, for v in the plane-first form.
  Eigen::VectorXd weight_of(Eigen::Index centre) const;
  /// vᵀ bending() v is the energy that smoothing penalises, for v in the plane-first form.
  Eigen::MatrixXd bending() const;
  /// From the plane-first form to the values at the centres.
  Eigen::MatrixXd values_at_centres(Eigen::MatrixXd plane_first) const;

  /// The weights, then the polynomial, of the splines that have these columns of values.
  Eigen::MatrixXd coefficients(const Eigen::MatrixXd& values) const;

 private:
  Eigen::Index planar() const { return system().affine_part ? 3 : 0; }

  Centres centres_;
  std::map<std::size_t, Eigen::Index> centre_of_;
  /// E, transposed.
  Eigen::MatrixXd transposed_;
};

}  // namespace rubbersheet
