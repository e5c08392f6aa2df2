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

  Stretch least() const;
};

/// `orientation` is 1, or -1 for a map that mirrors. Places that map nowhere are left out.
StretchSurvey survey_stretch(const Map& map, const Box& region, double orientation,
                             const Execution& execution);

/// The least area anywhere: closely around the rough points, and loosely out to the distance.
double least_area_anywhere(const Map& map, std::span<const Match> matches, double orientation,
                           const Execution& execution);

}  // namespace rubbersheet
