// Finding where a map's Jacobian determinant is least.
#pragma once

#include "fit/fit.h"

namespace rubbersheet {

struct Stretch {
  Point place;
  /// The determinant, times the orientation. The map is folded where this is not above 0.
  double area;
};

struct StretchSurvey {
  /// An even grid over the region.
  std::vector<Stretch> grid;
  /// Places among the rough points, and the low points that the search closed in on.
  std::vector<Stretch> probes;
};

/// `orientation` is 1, or -1 for a map that mirrors. Only places in `region` count, and of those
/// only the ones that map into `range`.
StretchSurvey survey_stretch(const Fit& fit, std::span<const Match> matches, const Box& region,
                             const Box& range, double orientation, const Execution& execution);

/// A place whose area is at most `least`, if there is one anywhere: it looks closely around the
/// matches, and loosely out to the distance. Places that are `suspect` are tried first.
std::optional<Point> find_area_below(double least, const Fit& fit, std::span<const Match> matches,
                                     double orientation, std::span<const Point> suspects,
                                     const Execution& execution);

/// The region in which find_area_below() looks closely.
Box surroundings_of(const Fit& fit, std::span<const Match> matches);

/// The worst place of each of at most `most` folds, as far as being `apart` can tell them apart.
std::vector<Point> distinct_folds(std::vector<Stretch> stretches, double apart, std::size_t most);

}  // namespace rubbersheet
