// What two pictures of one thing have in common when stain, light or sensor differ.
#pragma once

#include <array>

#include "match/plane.h"

namespace rubbersheet::pictures {

/// Each plane is divided by the local contrast, and is 0 where the picture is absent or plain.
struct Structure {
  explicit Structure(GreyPlane grey);

  /// The gradient with its angle doubled, so that an edge is the same whichever side is the
  /// brighter.
  std::array<GreyPlane, 2> edges;
  /// The brightness against its surroundings.
  GreyPlane shade;
  /// 1 or 0.
  GreyPlane present;
};

}  // namespace rubbersheet::pictures
