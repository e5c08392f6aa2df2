// The matcher for photographs, scans and tissue. It hypothesises and tests: alignments come from
// the user's pairs, from keypoints or from an exhaustive search, and block matching tests each one.
// The most significant is refined to full resolution, and its blocks become the pairs.
#pragma once

#include <mutex>

#include "match/pictures/keypoints.h"
#include "rubbersheet/match.h"

namespace rubbersheet::pictures {

/// A picture's pyramid, and its keypoints, which are found when they are first needed. It is safe
/// to use from several threads.
class Scene {
 public:
  explicit Scene(Pyramid pixels) : pyramid(std::move(pixels)) {}
  /// With `many` there are about four times as many, and they take several times as long to find.
  const Keypoints& keypoints(bool many) const;

  Pyramid pyramid;

 private:
  mutable std::array<std::once_flag, 2> found_;
  mutable std::array<Keypoints, 2> keypoints_;
};

/// Fails with kNoMatch if the pictures do not match. `known` holds the user's pairs, from the
/// target to the source, and may be empty.
Matching match_pictures(const Scene& source, const Scene& target, std::span<const Match> known,
                        const Execution& execution);

}  // namespace rubbersheet::pictures
