// The few points around which a model bends.
#pragma once

#include "fit/solvers/spline/system.h"

namespace rubbersheet {

struct Centres {
  /// The matches that became centres. The first three span a wide triangle.
  std::vector<Match> matches;
  /// The index of each among the matches given.
  std::vector<std::size_t> indices;
  /// The system on them, with no ridge.
  SplineSystem system;
};

/// Every exact match, and at most `count` others, well spread.
Centres choose_centres(std::span<const Match> matches, std::size_t count, const Options& options,
                       const Execution& execution);

[[noreturn]] void fail_for_centres();

}  // namespace rubbersheet
