#include "match/stars/growth.h"

#include <numbers>
#include <optional>

#include "base/quantile.h"
#include "geometry/spread.h"
#include "match/spread.h"

namespace rubbersheet {
namespace {

// A twin is looked for within so many deviations, and only if a stranger would lie there by chance
// less often than this.
constexpr double kGate = 3.5;
constexpr double kMostChance = 0.2;
// The warp rests on so many pairs, and grows on so many stars. More add time and no reach.
constexpr std::size_t kSupports = 200;
constexpr std::size_t kGrownOn = 1500;

class Grower {
 public:
  Grower(const Catalogue& source, const Catalogue& target, std::span<const std::uint32_t> still,
         const Execution& execution)
      : source_(source),
        target_(target),
        still_(still),
        execution_(execution),
        target_is_still_(target.size()),
        looked_for_(source.size()) {
    for (const std::uint32_t twin : still) {
      if (twin != kNoStar) target_is_still_[twin] = true;
    }
  }

  Growth run(std::span<const StarPair> seed) {
    // Each round reaches about half as far again, and a fisheye's rim takes many.
    constexpr int kMostRounds = 60;
    constexpr int kMostIdleRounds = 2;
    for (const StarPair& pair : seed) {
      growth_.pairs.push_back({pair, variance_of(pair), 0});
      looked_for_[pair.source] = true;
    }
    std::size_t most = 0;
    for (int round = 0, idle = 0; round < kMostRounds && idle < kMostIdleRounds; ++round) {
      execution_.checkpoint(1 - 1.0 / (1 + round / 4.0));
      if (!match_again(std::min(source_.size(), kGrownOn))) return {};
      // A few more than before is a wobble at the gates, and no progress.
      idle = growth_.pairs.size() > most + most / 100 ? 0 : idle + 1;
      most = std::max(most, growth_.pairs.size());
    }
    is_strict_ = true;
    // Twice, because chance pairs that the first round drops have still vouched for each other.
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

  // Every pair is found afresh, and each support by the others, so a wrong one does not last.
  bool match_again(std::size_t count) {
    constexpr std::size_t kFewestPairs = 5;
    if (growth_.pairs.size() < kFewestPairs) return false;
    const std::vector<Point> paired = sources_of(growth_, source_);
    const std::vector<std::size_t> supports = best_all_over(paired, kSupports);
    std::vector<Observation> observations;
    for (const std::size_t k : supports)
      observations.push_back(
          {paired[k], target_[growth_.pairs[k].stars.target].place, growth_.pairs[k].variance});
    predictor_.emplace(std::move(observations), length(source_.sky.frame.size()));
    growth_.scale = std::sqrt(std::abs(determinant(predictor_->trend().linear)));

    std::vector<Prediction> predictions =
        predictor_->at(places_of(std::span(source_.sky.stars).first(count)), execution_.threads);
    for (std::size_t k = 0; k < supports.size(); ++k) {
      const std::uint32_t i = growth_.pairs[supports[k]].stars.source;
      if (i < count) predictions[i] = predictor_->without(k);
    }
    find_twins(predictions);
    return growth_.pairs.size() >= kFewestPairs;
  }

  // The tier in which the twin of a star of this rank should be, if the pictures rank stars alike.
  std::size_t tier_for(std::size_t rank) const {
    constexpr double kLatitude = 2.5;
    const auto area = [](const Sky& sky) { return sky.frame.size().x * sky.frame.size().y; };
    const double ratio = area(target_.sky) / (area(source_.sky) * growth_.scale * growth_.scale);
    return target_.tier_for(kLatitude * ratio * static_cast<double>(rank + 8));
  }

  struct Sighting {
    std::optional<GrownPair> pair;
    double evidence;
  };

  // Empty if the prediction is too vague for this tier.
  std::optional<Sighting> look_in(std::size_t tier, std::uint32_t i,
                                  const Prediction& expected) const {
    const std::vector<std::uint32_t> near = target_.tier(tier).nearest(expected.place, 2);
    const StarPair pair{i, near[0]};
    const double variance = expected.variance + variance_of(pair);
    const double density = target_.density(tier, expected.place);
    if (std::numbers::pi * kGate * kGate * variance * density > kMostChance) return std::nullopt;
    const double miss = distance(expected.place, target_[near[0]].place);
    const double gate = kGate * std::sqrt(variance);
    // Hot pixels are many, and would drag a warp that moves little down to no move at all.
    constexpr double kStaysPut = 0.8;
    const bool allowed =
        still_[i] == kNoStar
            ? !target_is_still_[near[0]]
            : still_[i] == near[0] && distance(expected.place, source_[i].place) < kStaysPut;
    const bool alone = near.size() < 2 || distance(expected.place, target_[near[1]].place) > gate;
    Sighting sighting{{}, evidence_of(allowed ? miss * miss : kInfinity, variance, density)};
    // A long shot at the frontier was worth a try. In the end it needs odds of 150 to 1, or to be
    // too near to do harm.
    constexpr double kGoodOdds = 5;
    const bool safe = !is_strict_ || sighting.evidence >= kGoodOdds ||
                      miss <= std::max(1.0, kGate * std::sqrt(variance_of(pair)));
    if (allowed && alone && safe && miss <= gate) sighting.pair = {pair, 0, miss};
    return sighting;
  }

  // Where one picture shows other stars or none, as beyond a skyline or in a cloud, chance alone
  // makes a few pairs, and they would lead the warp astray. There most stars speak against it.
  bool neighbours_agree(std::uint32_t i, std::span<const double> evidence) const {
    constexpr std::size_t kAsked = 16;
    const auto verdict = [&](double rank) {
      double sum = 0;
      for (const std::uint32_t j :
           source_.tier(source_.tier_for(rank)).nearest(source_[i].place, kAsked))
        sum += j != i && j < evidence.size() ? evidence[j] : 0;
      return sum;
    };
    // At the frontier no neighbour may have spoken yet. In the end one must have.
    if (!is_strict_) return verdict(i + 1.0) >= 0;
    // A strong star's peers are far apart, and reach across a skyline. Weaker stars lie nearer.
    constexpr double kDeeper = 4;
    return verdict(i + 1.0) >= 2 && verdict(kDeeper * (i + 1.0)) >= 0;
  }

  struct Search {
    Point place;
    bool found;
  };

  // Only the part of the picture over which the pairs spread counts, since a cloud may hide the
  // rest. `searches` come from the strongest star.
  double success_around(std::span<const GrownPair> pairs, std::span<const Search> searches) const {
    // Both pictures should show so many, if they reach about as deep.
    constexpr std::size_t kStrong = 60;
    // Of the diagonal. Pairs in a row are judged by the stars beside it too.
    constexpr double kLeastDeviation = 0.05;
    constexpr double kDeviations = 2;
    std::vector<Point> places;
    for (const GrownPair& pair : pairs) places.push_back(source_[pair.stars.source].place);
    const Point middle = spread_of(places).centroid;
    const double least = std::pow(kLeastDeviation * length(source_.sky.frame.size()), 2);
    Matrix2 spread{least, 0, 0, least};
    for (const Point p : places)
      add_outer_product(spread, p - middle, 1 / static_cast<double>(places.size()) * (p - middle));
    const Matrix2 metric = inverse(spread);
    std::size_t judged = 0;
    double found = 0;
    for (const Search& search : searches) {
      const Point offset = search.place - middle;
      if (dot(offset, metric * offset) > kDeviations * kDeviations) continue;
      found += search.found ? 1 : 0;
      if (++judged == std::min(kStrong, target_.size())) break;
    }
    return found / static_cast<double>(std::max<std::size_t>(1, judged));
  }

  void find_twins(std::span<const Prediction> predictions) {
    std::vector<GrownPair> pairs;
    std::vector<double> evidence(predictions.size());
    std::vector<bool> taken(target_.size());
    std::vector<Search> searches;
    for (std::uint32_t i = 0; i < predictions.size(); ++i) {
      if (!target_.sky.frame.contains(predictions[i].place)) continue;
      std::optional<Sighting> seen = look_in(tier_for(i), i, predictions[i]);
      if (!seen) continue;
      if (still_[i] == kNoStar && !looked_for_[i] && i < kGrownOn)
        growth_.evidence += seen->evidence;
      looked_for_[i] = true;
      if (still_[i] == kNoStar || seen->pair) evidence[i] = seen->evidence;
      if (!seen->pair) seen = look_in(target_.tiers() - 1, i, predictions[i]);
      const bool found = seen && seen->pair && !taken[seen->pair->stars.target];
      if (still_[i] == kNoStar || found) searches.push_back({source_[i].place, found});
      if (!found) continue;
      taken[seen->pair->stars.target] = true;
      pairs.push_back(*seen->pair);
    }
    std::erase_if(pairs, [&](const GrownPair& pair) {
      return !neighbours_agree(pair.stars.source, evidence);
    });
    if (is_strict_ && !pairs.empty()) growth_.success = success_around(pairs, searches);
    learn_noise(pairs, predictions);
    for (GrownPair& pair : pairs) pair.variance = variance_of(pair.stars);
    std::ranges::stable_sort(pairs, {}, &GrownPair::variance);
    growth_.pairs = std::move(pairs);
  }

  // Strong stars show what seeing, blends and compression do to every star, and weak ones how much
  // the noise adds. Each estimate moves by the median ratio of the misses to what was expected.
  void learn_noise(std::span<const GrownPair> pairs, std::span<const Prediction> predictions) {
    constexpr std::size_t kFewestToLearnFrom = 12;
    constexpr double kMedianOfChiSquared = 1.386;
    // In square pixels: the best that a centroid does, and the worst that still tells stars apart.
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
              pairs[k].miss * pairs[k].miss /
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
        grid.push_back(source_.sky.frame.at((i + 0.5) / kAcross, (j + 0.5) / kAcross));
    }
    const std::vector<Prediction> images = predictor_->at(grid, execution_.threads);
    for (std::size_t k = 0; k < grid.size(); ++k) {
      if (!target_.sky.frame.contains(images[k].place)) continue;
      growth_.overlap.push_back(grid[k]);
      growth_.doubts.push_back(std::sqrt(2 * images[k].variance) / growth_.scale);
    }
  }

  const Catalogue& source_;
  const Catalogue& target_;
  std::span<const std::uint32_t> still_;
  const Execution& execution_;
  std::vector<bool> target_is_still_;
  std::vector<bool> looked_for_;
  Growth growth_;
  std::optional<Predictor> predictor_;
  /// A pair's variance is the first, plus the second times what noise alone would give.
  double floor_ = 0.15;
  double noise_factor_ = 2;
  /// Growing is over, and the pairs are being checked.
  bool is_strict_ = false;
};

}  // namespace

Growth grow(const Catalogue& source, const Catalogue& target, std::span<const StarPair> seed,
            std::span<const std::uint32_t> still, const Execution& execution) {
  const Result<Growth> growth =
      guarded([&] { return Grower(source, target, still, execution).run(seed); });
  if (!growth) execution.checkpoint(0);
  return growth ? *growth : Growth{};
}

}  // namespace rubbersheet
