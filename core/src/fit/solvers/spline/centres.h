// Splines whose centres are a subset of the matches: choosing the centres, and the cardinal basis
// on them.
#pragma once

#include <Eigen/Core>
#include <map>

#include "fit/solvers/spline/system.h"
#include "maps/summation/sums.h"

namespace rubbersheet {

struct Centres {
  /// The matches that became centres. The first three span a wide triangle.
  std::vector<Match> matches;
  /// The index of each among the matches given.
  std::vector<std::size_t> indices;
  /// The system on them, with no ridge.
  SplineSystem system;
};

/// Takes every exact match, and at most `count` others by farthest-point sampling.
Centres choose_centres(std::span<const Match> matches, std::size_t count, const Options& options,
                       const Execution& execution);

[[noreturn]] void fail_ill_conditioned_centres();

/// The feature-driven parameterisation of Bartoli, Perriollat and Chambon (2007), section 3. A
/// spline is given by its values at the centres, and is linear in them.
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
  /// The transpose of cardinal_rows(), for the matches that the centres were chosen from.
  Eigen::MatrixXd cardinal_columns(std::span<const Match> matches,
                                   const Execution& execution) const;

  /// The *plane-first* form replaces the first three columns by 1, x and y. It spans the same
  /// splines, and heavy smoothing cannot disturb its flat part.
  Eigen::MatrixXd plane_first_rows(std::span<const Point> places, const Execution& execution) const;
  /// The vector c for which cᵀ v is the weight of one centre's kernel, with v in the plane-first
  /// form.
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
  /// The transpose of cardinal_coefficients().
  Eigen::MatrixXd transposed_;
};

}  // namespace rubbersheet
