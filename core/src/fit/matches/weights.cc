#include "fit/matches/weights.h"

#include "support/quantile.h"

namespace rubbersheet {

std::size_t exact_count(std::span<const Match> matches) {
  return std::ranges::count_if(matches, &Match::exact);
}

double usual_weight(std::span<const Match> matches) {
  std::vector<double> weights;
  for (const Match& match : matches) {
    if (!match.exact()) weights.push_back(match.weight);
  }
  return weights.empty() ? 1 : quantile(std::move(weights), 0.5);
}

std::vector<double> working_weights(std::span<const Match> matches, double penalty) {
  // A millionfold weight already brings a miss down to a millionth, and costs six digits.
  constexpr double kHeaviest = 1e6;
  constexpr double kLeftAlone = 1e3;
  const double usual = usual_weight(matches);
  // A weight is heavy only if it dwarfs the penalty too, or lightening it would add smoothing. No
  // penalty holds the affine part, so one above the plain weight earns no more room.
  const double plain = std::max(usual, std::min(penalty, 1.0));
  std::vector<double> weights;
  double most = kHeaviest * plain;
  for (const Match& match : matches) {
    weights.push_back(match.exact() ? usual : match.weight);
    most = std::max(most, weights.back());
  }
  for (double& w : weights)
    w = std::max(std::min(w, kLeftAlone * plain), w * (kHeaviest * plain / most));
  return weights;
}

}  // namespace rubbersheet
