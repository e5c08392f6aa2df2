// The scale of the matches' coordinates and of their weights. Either side may be in units other
// than pixels, such as degrees or fractions of the picture, and weights may be of any size.
// Thresholds are therefore stated relative to the scales found here.
#pragma once

#include "geometry/match.h"

namespace rubbersheet {

/// How long a pixel is on one side, judged by the points themselves: 1, unless that side is far too
/// small to be in pixels. Every threshold that is stated in pixels is multiplied by it.
double pixel_size(std::span<const Match> matches, Point Match::* side);

/// True if that side's points differ by no more than rounding.
bool at_one_place(std::span<const Match> matches, Point Match::* side);

/// True if that side's points lie closer to one line than anyone can place a point.
bool on_one_line(std::span<const Match> matches, Point Match::* side);

/// True if that holds for either side.
inline bool on_one_line(std::span<const Match> matches) {
  return on_one_line(matches, &Match::from) || on_one_line(matches, &Match::to);
}

/// Points whose spread across a line is less than this share of their spread along it are
/// collinear, but for rounding.
inline constexpr double kFlatSpread = 1e-7;

std::size_t exact_count(std::span<const Match> matches);
/// How many are the user's pairs, and not border pins or anchors.
std::size_t user_pair_count(std::span<const Match> matches);

/// The median weight of the matches that are not exact, or 1.
double usual_weight(std::span<const Match> matches);

/// The weight that an exact match gets in models that weigh by inverse distance. Those meet every
/// match, but one that is far outweighed is met only at the tip of a spike. So this is 1, unless 1
/// is out of all proportion to the other weights.
double weight_of_exact(std::span<const Match> matches);

/// Weights that keep the normal equations well conditioned. Very heavy ones are scaled down
/// together. Exact matches get the usual weight, and the model must meet them as constraints.
/// `penalty` is the weight of any term that they are balanced against, such as smoothing.
std::vector<double> working_weights(std::span<const Match> matches, double penalty = 0);

}  // namespace rubbersheet
