#include "fit/constraints/weights.h"

#include "base/quantile.h"

namespace rubbersheet {

std::size_t exact_count(std::span<const Match> matches) {
  return std::ranges::count_if(matches, &Match::exact);
}

double usual_weight(std::span<const Match> matches) {
  std::vector<double> weights;
  for (const Match& match : matches) {
    if (!match.exact()) weights.push_back(match.weight);
  }
  // Extreme weights mean "nearly exact" or "nearly absent", however many have them.
  const auto is_extreme = [](double weight) { return weight < 1e-6 || weight > 1e6; };
  if (!std::ranges::all_of(weights, is_extreme)) std::erase_if(weights, is_extreme);
  return weights.empty() ? 1 : quantile(std::move(weights), 0.5);
}

double weight_of_exact(std::span<const Match> matches) {
  constexpr double kMostOutweighed = 100;
  double heaviest = 0;
  for (const Match& match : matches)
    heaviest = std::max(heaviest, match.exact() ? 0 : match.weight);
  return heaviest == 0 ? 1
                       : std::clamp(1.0, heaviest / kMostOutweighed, heaviest * kMostOutweighed);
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
