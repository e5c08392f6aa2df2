// From matches and options to a spline's system, and from its solution to a map. That includes the
// default shape, and the tests that tell a usable solution from an ill-conditioned one.
#pragma once

#include <optional>

#include "fit/solvers/spline/system.h"
#include "maps/types/radial_sum.h"

namespace rubbersheet {

struct SplineProblem {
  /// The user's matches, then any anchors off their line.
  std::vector<Match> matches;
  Basis basis;
  Point origin;
  bool affine_part = true;
  double smoothing = 0;
  /// The size of a pixel on the `to` side.
  double pixel = 1;
  /// Smoothing that was added to repair an ill-conditioned system, and whether exact matches are
  /// spared it.
  double repair = 0;
  bool repair_spares_exact = true;

  SplineSystem system() const;
  std::vector<Point> displacements() const;
};

/// The kernel that `options` asks for on these centres, with the default shape if none is given.
/// `radius` is the RMS distance of all the matches from their centroid.
Basis basis_for(std::span<const Match> centres, double radius, const Options& options);

/// The mean distance from a point to its nearest neighbour.
double mean_spacing(std::span<const Match> matches);

/// The notice for a default shape that had to be narrowed.
Notice narrowing_notice(double usual, double used);

/// Chooses the normalisation, the shape and any anchors. `given` holds no duplicates.
SplineProblem pose_spline(std::span<const Match> given, const Options& options);

std::shared_ptr<const RadialSum> sum_of(const SplineSystem& system, const SplineSolution& solution);

struct SolvedSpline {
  std::shared_ptr<const RadialSum> sum;
  std::unique_ptr<SplineSolver> solver;
  SplineSolution solution;

  /// Each match's leave-one-out error, or kUnknown.
  std::vector<double> leave_one_out(const Execution& execution) const;
};

/// Empty if the system is singular, or its solution is noise or swings far beyond the points.
std::optional<SolvedSpline> solve_spline(const SplineProblem& problem, const Execution& execution);

}  // namespace rubbersheet
