// Normalised gradient fields (after Haber and Modersitzki, 2006): a description of a picture that
// stays much the same when the stain, the light or the sensor changes. Pictures are correlated in
// this form, and never by their raw values.
#pragma once

#include <array>

#include "match/image/plane.h"

namespace rubbersheet::pictures {

/// `edges` and `intensity` are divided by the local contrast, and are 0 where the picture is absent
/// or plain.
struct Structure {
  explicit Structure(GreyPlane grey);

  /// The gradient in double-angle form, (dx² - dy², 2 dx dy), so that an edge is the same whichever
  /// side is the brighter.
  std::array<GreyPlane, 2> edges;
  /// The brightness less its local mean. Unlike the edges, it changes sign with the contrast.
  GreyPlane intensity;
  /// 1 where the picture is present, and 0 elsewhere.
  GreyPlane present;
};

}  // namespace rubbersheet::pictures
