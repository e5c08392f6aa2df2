// Straightening a photographed rectangle, such as a page, from its four corners.
#pragma once

#include <array>

#include "rubbersheet/export.h"
#include "rubbersheet/geometry.h"
#include "rubbersheet/result.h"

namespace rubbersheet {

struct StraightPage {
  /// Where each of the given corners goes, in their order. Fit them with Model::perspective.
  std::array<Point, 4> targets;
  /// The rectangle that the targets span. It lies within the picture, near the given corners. If
  /// there is room, it is large enough that no edge of the page shrinks.
  Rect rect;
  /// The real page's width over its height, as estimated from the perspective.
  double measured_ratio = 1;
};

/// `corners` may come in any order, and the page is turned by the smallest angle that sets it
/// upright. The camera is taken to look at the middle of `picture`. Where the corners do not reveal
/// its focal length, as when two edges are parallel, a usual one is assumed.
///
/// `paper` is the long side over the short one, at least 1, or 0 for the measured proportions.
/// It fails unless the corners are those of a convex quadrilateral.
RUBBERSHEET_API Result<StraightPage> straighten_page(const std::array<Point, 4>& corners,
                                                     const Rect& picture, double paper = 0);

}  // namespace rubbersheet
