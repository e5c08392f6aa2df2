#pragma once

#include "match/pictures/pyramid.h"
#include "match/pictures/sheet.h"

namespace rubbersheet::pictures {

struct PicturePair {
  const Pyramid& source;
  const Pyramid& target;
};

/// The part of the target that the source shows too.
struct Overlap {
  Overlap(const PicturePair& pictures, const Sheet& sheet);

  /// An even sample. Empty if the sheet crushes, stretches or folds the picture beyond belief.
  std::vector<Point> places;
  Box box;
  /// The root of its area, in target pixels.
  double side = 0;
  /// Source pixels for each target pixel.
  double scale = 1;
  /// The coarser picture's resolution, in target pixels.
  double finest = 1;
};

}  // namespace rubbersheet::pictures
