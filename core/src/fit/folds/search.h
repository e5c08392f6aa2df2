// Finding folds, which are where a map's Jacobian determinant is 0 or less. The determinant is
// sampled on a grid and around the map's singular points, and a compass search then descends from
// the lowest samples.
#pragma once

#include "fit/fit.h"
#include "geometry/box.h"

namespace rubbersheet {

/// The unit vector at so many full turns from the x axis.
Point direction_at(double turns);

/// The cells along each side of the search's grid. It finds folds that are larger than the spacing
/// of the points.
inline constexpr int kGridCells = 64;

struct JacobianSample {
  Point place;
  /// The determinant, times the orientation. The map is folded where this is not above 0.
  double det;
};

struct JacobianSamples {
  /// An even grid over the region.
  std::vector<JacobianSample> grid;
  /// Places among the singular points, and the local minima that the search found.
  std::vector<JacobianSample> probes;
};

/// `orientation` is 1, or -1 for a map that mirrors. Only places in `region` count, and of those
/// only the ones that map into `range`.
JacobianSamples sample_jacobian(const Fit& fit, std::span<const Match> matches, const Box& region,
                                const Box& range, double orientation, const Execution& execution);

/// A place whose determinant is at most `least`, if one is found. The search is close around the
/// matches, and sparse far from them. The `suspects` are tried first.
std::optional<Point> find_determinant_below(double least, const Fit& fit,
                                            std::span<const Match> matches, double orientation,
                                            std::span<const Point> suspects,
                                            const Execution& execution);

/// The region in which find_determinant_below() looks closely.
Box surroundings_of(const Fit& fit, std::span<const Match> matches);

/// The worst place of each fold, for at most `most` folds. Places less than `apart` from each other
/// count as one fold.
std::vector<Point> distinct_folds(std::vector<JacobianSample> samples, double apart,
                                  std::size_t most);

}  // namespace rubbersheet
