// Blobs that can be recognised at any turn and scale: SIFT (Lowe, 2004), with the square roots of
// Arandjelović and Zisserman (2012).
#pragma once

#include "match/pictures/correlate.h"
#include "match/pictures/pyramid.h"

namespace rubbersheet::pictures {

struct Keypoint {
  Point place;
  /// Along the main gradient, and as long as the blob is wide.
  Point way;
};

struct Keypoints {
  std::vector<Keypoint> points;
  std::vector<Descriptor> descriptors;
};

/// About `count` from all over the picture, as seen with `cells` along its side.
Keypoints find_keypoints(const Pyramid& picture, double cells, std::size_t count);

/// What a descriptor becomes in a mirror, or with its contrast inverted. The latter reverses `way`.
Descriptor transformed(const Descriptor& descriptor, bool mirrored, bool inverted);

}  // namespace rubbersheet::pictures
