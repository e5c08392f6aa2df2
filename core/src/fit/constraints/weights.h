#pragma once

#include "geometry/match.h"

namespace rubbersheet {

std::size_t exact_count(std::span<const Match> matches);

/// The median weight of the matches that are not exact, or 1.
double usual_weight(std::span<const Match> matches);

/// For models that weigh by inverse distance. They meet every match, but one that is far outweighed
/// only on a spike. So an exact match has the plain weight, unless that is out of all proportion.
double weight_of_exact(std::span<const Match> matches);

/// Weights that normal equations can bear. Very heavy ones are lightened, and keep their
/// proportions. Exact matches get the usual weight, for the model has to meet them by other means.
/// `penalty` is the weight of what else they are balanced against, such as smoothing.
std::vector<double> working_weights(std::span<const Match> matches, double penalty = 0);

}  // namespace rubbersheet
