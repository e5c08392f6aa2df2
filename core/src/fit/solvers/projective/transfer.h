// What the projective models share: normalised homogeneous coordinates, and least squares on the
// transfer error (Hartley and Zisserman, "Multiple View Geometry", chapter 4). The transfer error
// is the distance from where a match's `from` is mapped to its `to`.
#pragma once

#include <Eigen/Core>

#include "fit/fit.h"
#include "fit/solvers/spline/centres.h"
#include "linear/least_squares.h"
#include "maps/types/ratio_map.h"

namespace rubbersheet {

/// Centres one side's points on their centroid, and divides them by their RMS radius.
struct Normalisation {
  Point origin;
  double unit;

  Eigen::Vector3d lift(Point p) const {
    return {(p.x - origin.x) / unit, (p.y - origin.y) / unit, 1};
  }
  /// lift() as a matrix on homogeneous pixels.
  Eigen::Matrix3d matrix() const;
};

/// A match in normalised homogeneous coordinates. `weight` multiplies its residual.
struct HomogeneousMatch {
  Eigen::Vector3d from;
  Eigen::Vector3d to;
  double weight;
  /// True if minimise_transfer() must meet it as a constraint. Its `weight` is then only the
  /// starting penalty.
  bool exact = false;
};

struct NormalisedMatches {
  /// Unless they are `constraints`, exact matches count as any other. `penalty` is as for
  /// working_weights().
  explicit NormalisedMatches(std::span<const Match> matches, bool constraints = true,
                             double penalty = 0);

  Normalisation from;
  Normalisation to;
  std::vector<HomogeneousMatch> lifted;

  /// The map, in pixels, of a homography between the normalised coordinates.
  std::shared_ptr<const RatioMap> map_of(const Eigen::Matrix3d& homography) const;
  /// The map that has these homogeneous values, a row each, at the centres of `basis`.
  std::shared_ptr<const RatioMap> map_of(const FeatureBasis& basis,
                                         const Eigen::MatrixXd& values) const;
};

/// One match's weighted transfer error at the homogeneous point `h`, and its derivative by `h`. The
/// algebraic error is that times the denominator, which makes it linear in `h`.
struct Transfer {
  Transfer(const Eigen::Vector3d& h, const HomogeneousMatch& match, bool algebraic);

  /// False if `h` lies on or beyond the horizon.
  bool visible;
  Eigen::Vector2d residual;
  Eigen::Matrix<double, 3, 2> derivative;
};

/// Its first observations are the matches.
class TransferProblem : public LeastSquaresProblem {
 public:
  explicit TransferProblem(std::span<const HomogeneousMatch> matches)
      : lifted(matches.begin(), matches.end()) {
    observations = std::ssize(lifted);
  }

  std::vector<HomogeneousMatch> lifted;
};

/// As minimise(), and meets the exact matches. If they cannot all be met, it comes as near to them
/// as it can, and the cost is high.
std::optional<double> minimise_transfer(TransferProblem& problem, Eigen::VectorXd& x,
                                        int iterations, const Execution& execution);

/// The leave-one-out errors, to first order about the minimum `x`. `unit` is that of the `to`
/// side's Normalisation.
std::vector<ErrorEstimate> estimate_transfer_errors(const TransferProblem& problem,
                                                    const Eigen::VectorXd& x, double unit,
                                                    const Execution& execution);

}  // namespace rubbersheet
