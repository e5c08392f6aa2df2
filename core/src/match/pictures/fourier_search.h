// Exhaustive search by Fourier correlation. Small copies of the pictures are correlated at every
// shift at once, for each rotation and scale in turn. This needs no keypoints, so it works when the
// pictures' details look nothing alike. It also finds the other alignments of a repeating or
// symmetric picture.
#pragma once

#include "match/pictures/alignment.h"

namespace rubbersheet::pictures {

/// Returns at most `count` distinct similarities, the best first. Only the middle `share` of each
/// picture's width and height is used, so a smaller share sees finer detail.
std::vector<Hypothesis> search_similarities(const PicturePair& pictures, double share,
                                            std::size_t count, const Execution& execution);

/// Returns `hypothesis` shifted to another correlation peak, if one is nearly as high, as it is in
/// a repeating pattern. The middle of the overlap is compared, at a resolution of `cells` across
/// the whole overlap.
std::optional<Hypothesis> shifted_alternative(const PicturePair& pictures,
                                              const Hypothesis& hypothesis, double cells);

/// Returns `hypothesis` turned by 180°, or mirrored along a side of either picture, if that
/// correlates nearly as well, as it does for a symmetric subject.
std::optional<Hypothesis> symmetric_alternative(const PicturePair& pictures,
                                                const Hypothesis& hypothesis, int threads);

}  // namespace rubbersheet::pictures
