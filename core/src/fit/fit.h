// What every model takes and gives.
#pragma once

#include <functional>

#include "fit/matches/match.h"
#include "maps/map.h"
#include "rubbersheet/inspect.h"
#include "support/execution.h"

namespace rubbersheet {

struct Fit {
  MapPtr map;
  /// The values in effect, after rules, tuning and repairs. 0 where they do not apply.
  double smoothing = 0;
  double shape = 0;
  std::vector<std::string> notices = {};
  /// Its fundamental matrix F has toᵀ F from = 0.
  std::optional<Surface> surface = {};
  /// For each match given, how far a fit without it would miss it. kUnknown where the others do
  /// not determine a warp. Computed on request, since it costs more than the fit.
  std::function<std::vector<double>(const Execution&)> leave_one_out = {};
};

}  // namespace rubbersheet
