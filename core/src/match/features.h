// What find_features() keeps of a picture for the two matchers.
#pragma once

#include <mutex>
#include <optional>

#include "match/pictures/match_pictures.h"
#include "match/stars/catalogue.h"
#include "rubbersheet/match.h"

namespace rubbersheet {

/// How much a picture looks like a star field.
struct StarContent {
  /// True if what stands out in the picture is mostly bright points, and not edges or texture.
  bool dominant = false;
  /// True if some part of the picture shows bright points on a plain background.
  bool isolated = false;
};

/// Holds the picture as a grey plane, and derives its stars (a Sky) or its pyramid (a Scene) when
/// they are first needed. It is safe to use from several threads.
struct Features::State {
  State(const PixelSource& picture, const Rect& rect, Subject asked, const Execution& execution);

  const Sky& sky(const Execution& execution) const;
  /// The scene is blank if the subject is `stars`, because the plane is not kept then.
  const pictures::Scene& scene(int threads) const;

  Subject subject;
  /// Estimated from the pixels if the subject is automatic, and otherwise implied by the subject.
  StarContent stars;

 private:
  Box bounds_;
  GreyPlane plane_;
  /// The side of one cell of the plane, in the picture's pixels.
  int bin_ = 1;
  mutable std::mutex making_;
  mutable std::optional<Sky> sky_;
  mutable std::optional<pictures::Scene> scene_;
};

}  // namespace rubbersheet
