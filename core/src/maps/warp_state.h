// What a Warp holds. It lies here, beneath both the fit that makes it and the renderer that reads
// it.
#pragma once

#include "maps/map.h"
#include "rubbersheet/warp.h"

namespace rubbersheet {

struct FitRecord;
class Outline;

struct Warp::State {
  /// Target to source.
  MapPtr backward;
  /// Source to target.
  MapPtr forward;
  /// 1, or -1 if the warp as a whole is a mirror image.
  double orientation = 1;
  /// How the maps came about. Rendering has no need of it.
  std::shared_ptr<const FitRecord> record;
  /// Not null if only what is inside it moves.
  std::shared_ptr<const Outline> region = {};
};

}  // namespace rubbersheet
