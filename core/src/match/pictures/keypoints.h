// Hypotheses from SIFT keypoints (Lowe, 2004). Blobs are found as extrema of a difference of
// Gaussians, and described by histograms of gradients in RootSIFT form (Arandjelović and Zisserman,
// 2012). Each distinctive match gives a similarity, which is refitted to its inliers until it is a
// homography, as in locally optimised RANSAC (Chum, Matas and Kittler, 2003).
#pragma once

#include "match/image/correlation.h"
#include "match/pictures/alignment.h"

namespace rubbersheet::pictures {

struct Keypoint {
  Point position;
  /// Points along the dominant gradient. Its length is the blob's scale, in pixels.
  Point direction;
};

struct Keypoints {
  std::vector<Keypoint> points;
  std::vector<Descriptor> descriptors;
};

/// Finds about `count` blobs, spread over the picture, at a resolution of `cells` along its side.
Keypoints find_keypoints(const Pyramid& picture, double cells, std::size_t count);

/// Returns at most three hypotheses, the one with the most inliers first. `mirrored` and `inverted`
/// say whether to assume that one picture is a mirror image, or a negative, of the other.
std::vector<Hypothesis> hypotheses_from_keypoints(const Keypoints& source, const Keypoints& target,
                                                  bool mirrored, bool inverted, int threads);

}  // namespace rubbersheet::pictures
