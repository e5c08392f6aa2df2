#pragma once

#include "match/plane.h"

namespace rubbersheet {

struct Starriness {
  /// What stands out in the picture is mostly bright points, and not edges or texture.
  bool mostly = false;
  /// Somewhere, bright points lie on a plain ground.
  bool clearly = false;
};

Starriness starriness_of(const GreyPlane& plane);

}  // namespace rubbersheet
