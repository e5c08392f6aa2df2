// Mapping many points at once.
#pragma once

#include "rubbersheet/warp.h"

namespace rubbersheet {

struct MappedPoint {
  /// Empty where Warp::to_source() or to_target() is.
  std::optional<Point> place;
  /// It lies in a fold, and `place` is one of several answers.
  bool several = false;
};

/// Warp::to_source() of each, on every core. `context.input` is not read.
RUBBERSHEET_API Result<std::vector<MappedPoint>> map_to_source(const Warp& warp,
                                                               std::span<const Point> targets,
                                                               const FitContext& context = {});

/// Warp::to_target() of each, likewise.
RUBBERSHEET_API Result<std::vector<MappedPoint>> map_to_target(const Warp& warp,
                                                               std::span<const Point> sources,
                                                               const FitContext& context = {});

}  // namespace rubbersheet
