// What is kept of a picture.
#pragma once

#include "match/pictures/search.h"
#include "match/stars/star.h"
#include "match/stars/starry.h"
#include "rubbersheet/match.h"

namespace rubbersheet {

/// The picture becomes a Sky or a Scene only when that is first needed. Safe from several threads.
struct Features::State {
  State(const PixelSource& picture, const Rect& rect, Subject asked, const Execution& execution);

  const Sky& sky(const Execution& execution) const;
  /// It is blank if the subject is `stars`.
  const pictures::Scene& scene(int threads) const;

  Subject subject;
  /// As it was said to be, or seems to be.
  Starriness stars;

 private:
  Box frame_;
  GreyPlane plane_;
  /// The side of the plane's cells, in pixels.
  int bin_ = 1;
  mutable std::mutex making_;
  mutable std::optional<Sky> sky_;
  mutable std::optional<pictures::Scene> scene_;
};

}  // namespace rubbersheet
