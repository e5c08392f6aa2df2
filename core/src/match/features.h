// What is kept of a picture.
#pragma once

#include "match/pictures/search.h"
#include "match/stars/star.h"
#include "rubbersheet/match.h"

namespace rubbersheet {

struct Features::State {
  /// The picture's grey values, which are made a Scene only when that is needed. Null for `stars`.
  const pictures::Scene* scene(int threads) const;

  Subject subject = Subject::automatic;
  Box frame;
  /// Empty unless it may show stars.
  std::optional<Sky> sky;
  mutable GreyPlane plane;
  /// The side of the plane's cells, in pixels.
  int bin = 1;

 private:
  mutable std::once_flag made_;
  mutable std::optional<pictures::Scene> scene_;
};

}  // namespace rubbersheet
