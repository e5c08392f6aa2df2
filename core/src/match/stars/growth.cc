#include "match/stars/growth.h"

#include <numbers>
#include <optional>

#include "base/numbers.h"
#include "geometry/statistics.h"
#include "match/coverage.h"
#include "match/stars/gaussian_process.h"

namespace rubbersheet {
namespace {

// A counterpart is looked for within kGate standard deviations of the prediction, and only if fewer
// than kMostChance unrelated stars are expected within that gate.
constexpr double kGate = 3.5;
constexpr double kMostChance = 0.2;
// The process is conditioned on at most kSupports pairs, and growth uses the brightest kGrownOn
// stars. More would take longer and reach no further.
constexpr std::size_t kSupports = 200;
constexpr std::size_t kGrownOn = 1500;

class Grower {
 public:
  Grower(const Catalogue& source, const Catalogue& target,
         std::span<const std::uint32_t> stationary, const Execution& execution)
      : source_(source),
        target_(target),
        stationary_(stationary),
        execution_(execution),
        target_is_stationary_(target.size()),
        looked_up_(source.size()) {
    for (const std::uint32_t counterpart : stationary) {
      if (counterpart != kNoStar) target_is_stationary_[counterpart] = true;
    }
  }

  Growth run(std::span<const StarPair> seed) {
    // Each round reaches about half as far again as the last, but the rim of a fisheye takes many.
    constexpr int kMostRounds = 60;
    constexpr int kMostIdleRounds = 2;
    for (const StarPair& pair : seed) {
      growth_.pairs.push_back({pair, variance_of(pair), 0});
      looked_up_[pair.source] = true;
    }
    std::size_t most = 0;
    for (int round = 0, idle = 0; round < kMostRounds && idle < kMostIdleRounds; ++round) {
      execution_.checkpoint(1 - 1.0 / (1 + round / 4.0));
      if (!match_again(std::min(source_.size(), kGrownOn))) return {};
      // A gain of 1% or less comes from stars on the edge of their gates, and is not progress.
      idle = growth_.pairs.size() > most + most / 100 ? 0 : idle + 1;
      most = std::max(most, growth_.pairs.size());
    }
    is_verifying_ = true;
    // Verification runs twice, because chance pairs that the first round drops have still supported
    // each other in it.
    if (!match_again(std::min(source_.size(), kGrownOn)) || !match_again(source_.size())) return {};
    sample_overlap();
    return growth_;
  }

 private:
  double noise_of(const StarPair& pair) const {
    return growth_.scale * growth_.scale * source_[pair.source].variance() +
           target_[pair.target].variance();
  }
  double variance_of(const StarPair& pair) const { return floor_ + noise_factor_ * noise_of(pair); }

  // Refits the process, and matches the brightest `count` stars afresh. A supporting pair is
  // predicted from the others alone, so a wrong one does not survive.
  bool match_again(std::size_t count) {
    constexpr std::size_t kFewestPairs = 5;
    if (growth_.pairs.size() < kFewestPairs) return false;
    const std::vector<Point> paired = sources_of(growth_, source_);
    const std::vector<std::size_t> supports = select_evenly(paired, kSupports);
    std::vector<Match> matches;
    for (const std::size_t k : supports)
      matches.push_back({paired[k], target_[growth_.pairs[k].stars.target].position,
                         1 / growth_.pairs[k].variance});
    process_.emplace(std::move(matches), length(source_.sky.bounds.size()));
    growth_.scale = std::sqrt(std::abs(determinant(process_->trend().linear)));

    std::vector<Prediction> predictions =
        process_->at(positions_of(std::span(source_.sky.stars).first(count)), execution_.threads);
    for (std::size_t k = 0; k < supports.size(); ++k) {
      const std::uint32_t i = growth_.pairs[supports[k]].stars.source;
      if (i < count) predictions[i] = process_->leave_one_out(k);
    }
    find_counterparts(predictions);
    return growth_.pairs.size() >= kFewestPairs;
  }

  // The target's tier that should hold the counterpart of a star of this rank, if the two pictures
  // rank their stars roughly alike.
  std::size_t tier_for(std::size_t rank) const {
    constexpr double kRankTolerance = 2.5;
    const auto area = [](const Sky& sky) { return sky.bounds.size().x * sky.bounds.size().y; };
    const double ratio = area(target_.sky) / (area(source_.sky) * growth_.scale * growth_.scale);
    return target_.tier_for(kRankTolerance * ratio * static_cast<double>(rank + 8));
  }

  struct Counterpart {
    std::optional<GrownPair> pair;
    double log_odds;
  };

  // Looks up star `i` of the source in one tier of the target. Empty if the prediction is too
  // imprecise for that tier's density.
  std::optional<Counterpart> candidate_in(std::size_t tier, std::uint32_t i,
                                          const Prediction& expected) const {
    const std::vector<std::uint32_t> near = target_.tier(tier).nearest(expected.position, 2);
    const StarPair pair{i, near[0]};
    const double variance = expected.variance + variance_of(pair);
    const double density = target_.density(tier, expected.position);
    if (std::numbers::pi * kGate * kGate * variance * density > kMostChance) return std::nullopt;
    const double residual = distance(expected.position, target_[near[0]].position);
    const double gate = kGate * std::sqrt(variance);
    // A stationary pair is allowed only where the warp moves by less than this many pixels. Hot
    // pixels are many, and would otherwise pull a small motion down to none.
    constexpr double kLargestPredictedMove = 0.8;
    const bool allowed =
        stationary_[i] == kNoStar
            ? !target_is_stationary_[near[0]]
            : stationary_[i] == near[0] &&
                  distance(expected.position, source_[i].position) < kLargestPredictedMove;
    const bool unique =
        near.size() < 2 || distance(expected.position, target_[near[1]].position) > gate;
    Counterpart candidate{
        {}, log_odds_of(allowed ? residual * residual : kInfinity, variance, density)};
    // An uncertain pair is worth trying while the match grows. To pass verification it needs odds
    // of 150 to 1, or a residual too small to do harm.
    constexpr double kLeastLogOdds = 5;
    const bool safe = !is_verifying_ || candidate.log_odds >= kLeastLogOdds ||
                      residual <= std::max(1.0, kGate * std::sqrt(variance_of(pair)));
    if (allowed && unique && safe && residual <= gate) candidate.pair = {pair, 0, residual};
    return candidate;
  }

  // Where one picture shows other stars or none, as beyond a skyline or in a cloud, chance alone
  // makes a few pairs, which would mislead the warp. The summed log-odds of the neighbours are
  // negative there.
  bool neighbours_agree(std::uint32_t i, std::span<const double> log_odds) const {
    constexpr std::size_t kNeighbours = 16;
    const auto summed_log_odds = [&](double rank) {
      double sum = 0;
      for (const std::uint32_t j :
           source_.tier(source_.tier_for(rank)).nearest(source_[i].position, kNeighbours))
        sum += j != i && j < log_odds.size() ? log_odds[j] : 0;
      return sum;
    };
    // At the frontier of the growth, no neighbour may have been looked up yet. Verification asks
    // for positive support.
    if (!is_verifying_) return summed_log_odds(i + 1.0) >= 0;
    // A bright star's neighbours in its own tier are far apart, and may lie across a skyline. So a
    // deeper tier, whose stars are nearer, is consulted too.
    constexpr double kDeeper = 4;
    return summed_log_odds(i + 1.0) >= 2 && summed_log_odds(kDeeper * (i + 1.0)) >= 0;
  }

  struct Lookup {
    Point position;
    bool found;
  };

  // The fraction of the brightest `lookups` that succeeded. They must be sorted brightest first.
  // Only those within the pairs' covariance ellipse count, because a cloud may hide the rest.
  double recall_around(std::span<const GrownPair> pairs, std::span<const Lookup> lookups) const {
    // Both pictures should show this many of the brightest stars, if they are about equally deep.
    constexpr std::size_t kStrong = 60;
    // The ellipse's least standard deviation, as a fraction of the diagonal. Pairs that lie in a
    // row are thus judged by the stars beside the row too.
    constexpr double kLeastDeviation = 0.05;
    constexpr double kDeviations = 2;
    std::vector<Point> positions;
    for (const GrownPair& pair : pairs) positions.push_back(source_[pair.stars.source].position);
    const Point middle = principal_axes(positions).centroid;
    const double least = std::pow(kLeastDeviation * length(source_.sky.bounds.size()), 2);
    Matrix2 covariance{least, 0, 0, least};
    for (const Point p : positions)
      add_outer_product(covariance, p - middle,
                        1 / static_cast<double>(positions.size()) * (p - middle));
    const Matrix2 metric = inverse(covariance);
    std::size_t judged = 0;
    double found = 0;
    for (const Lookup& lookup : lookups) {
      const Point offset = lookup.position - middle;
      if (dot(offset, metric * offset) > kDeviations * kDeviations) continue;
      found += lookup.found ? 1 : 0;
      if (++judged == std::min(kStrong, target_.size())) break;
    }
    return found / static_cast<double>(std::max<std::size_t>(1, judged));
  }

  void find_counterparts(std::span<const Prediction> predictions) {
    std::vector<GrownPair> pairs;
    std::vector<double> log_odds(predictions.size());
    std::vector<bool> taken(target_.size());
    std::vector<Lookup> lookups;
    for (std::uint32_t i = 0; i < predictions.size(); ++i) {
      if (!target_.sky.bounds.contains(predictions[i].position)) continue;
      std::optional<Counterpart> candidate = candidate_in(tier_for(i), i, predictions[i]);
      if (!candidate) continue;
      if (stationary_[i] == kNoStar && !looked_up_[i] && i < kGrownOn)
        growth_.log_odds += candidate->log_odds;
      looked_up_[i] = true;
      if (stationary_[i] == kNoStar || candidate->pair) log_odds[i] = candidate->log_odds;
      if (!candidate->pair) candidate = candidate_in(target_.tiers() - 1, i, predictions[i]);
      const bool found = candidate && candidate->pair && !taken[candidate->pair->stars.target];
      if (stationary_[i] == kNoStar || found) lookups.push_back({source_[i].position, found});
      if (!found) continue;
      taken[candidate->pair->stars.target] = true;
      pairs.push_back(*candidate->pair);
    }
    std::erase_if(pairs, [&](const GrownPair& pair) {
      return !neighbours_agree(pair.stars.source, log_odds);
    });
    if (is_verifying_ && !pairs.empty()) growth_.recall = recall_around(pairs, lookups);
    update_noise_model(pairs, predictions);
    for (GrownPair& pair : pairs) pair.variance = variance_of(pair.stars);
    std::ranges::stable_sort(pairs, {}, &GrownPair::variance);
    growth_.pairs = std::move(pairs);
  }

  // Updates the two terms of a pair's variance. Bright stars show the floor that seeing, blending
  // and compression set for every star, and faint ones show how much noise adds. Each term is
  // scaled by the median ratio of the squared residuals to their expected values.
  void update_noise_model(std::span<const GrownPair> pairs,
                          std::span<const Prediction> predictions) {
    constexpr std::size_t kFewestToLearnFrom = 12;
    constexpr double kMedianOfChiSquared = 1.386;
    // Bounds on the floor, in square pixels: the best that a centroid achieves, and the worst at
    // which stars can still be told apart.
    constexpr double kLeastFloor = 1e-4;
    constexpr double kMostFloor = 2;
    if (pairs.size() < kFewestToLearnFrom) return;
    std::vector<double> noises;
    for (const GrownPair& pair : pairs) noises.push_back(noise_of(pair.stars));
    const double middle = quantile(noises, 0.5);
    const auto ratio = [&](bool weak) {
      std::vector<double> ratios;
      for (std::size_t k = 0; k < pairs.size(); ++k) {
        if (weak ? noises[k] >= middle : noises[k] <= middle)
          ratios.push_back(
              pairs[k].residual * pairs[k].residual /
              (predictions[pairs[k].stars.source].variance + variance_of(pairs[k].stars)));
      }
      return std::clamp(quantile(ratios, 0.5) / kMedianOfChiSquared, 0.25, 2.0);
    };
    const double most = kMostFloor * std::max(1.0, growth_.scale * growth_.scale);
    for (int pass = 0; pass < 2; ++pass) {
      floor_ = std::clamp(floor_ * ratio(false), kLeastFloor, most);
      noise_factor_ = std::clamp(noise_factor_ * ratio(true), 0.5, 10.0);
    }
  }

  void sample_overlap() {
    constexpr int kAcross = 40;
    std::vector<Point> grid;
    for (int j = 0; j < kAcross; ++j) {
      for (int i = 0; i < kAcross; ++i)
        grid.push_back(source_.sky.bounds.at((i + 0.5) / kAcross, (j + 0.5) / kAcross));
    }
    const std::vector<Prediction> images = process_->at(grid, execution_.threads);
    for (std::size_t k = 0; k < grid.size(); ++k) {
      if (!target_.sky.bounds.contains(images[k].position)) continue;
      growth_.overlap.push_back(grid[k]);
      growth_.uncertainties.push_back(std::sqrt(2 * images[k].variance) / growth_.scale);
    }
  }

  const Catalogue& source_;
  const Catalogue& target_;
  std::span<const std::uint32_t> stationary_;
  const Execution& execution_;
  std::vector<bool> target_is_stationary_;
  std::vector<bool> looked_up_;
  Growth growth_;
  std::optional<GaussianProcess> process_;
  /// A pair's variance is floor_ + noise_factor_ * noise_of(pair).
  double floor_ = 0.15;
  double noise_factor_ = 2;
  /// True once growth has ended, and the pairs are being verified by stricter rules.
  bool is_verifying_ = false;
};

}  // namespace

Growth grow(const Catalogue& source, const Catalogue& target, std::span<const StarPair> seed,
            std::span<const std::uint32_t> stationary, const Execution& execution) {
  const Result<Growth> growth =
      attempt([&] { return Grower(source, target, stationary, execution).run(seed); });
  return growth ? *growth : Growth{};
}

}  // namespace rubbersheet
