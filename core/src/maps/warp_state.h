// What a Warp holds. It lies here, beneath both the fit that makes it and the renderer that reads
// it.
#pragma once

#include <functional>

#include "maps/map.h"
#include "rubbersheet/warp.h"

namespace rubbersheet {

struct FitRecord;

struct Warp::State {
  /// Target to source.
  MapPtr backward;
  /// Source to target.
  MapPtr forward;
  /// 1, or -1 if the warp as a whole is a mirror image.
  double orientation = 1;
  /// How the maps came about. Rendering has no need of it.
  std::shared_ptr<const FitRecord> record;
  /// Whether a point lies in the region. Empty if the warp has no region.
  std::function<bool(Point)> in_region = {};
};

}  // namespace rubbersheet
