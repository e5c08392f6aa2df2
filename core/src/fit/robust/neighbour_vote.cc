// For models that bend, a pair is wrong if its neighbours cannot predict it. A real bulge carries
// its neighbours along and makes them hard to predict too, so it is kept.
#include "fit/matches/flat_fit.h"
#include "fit/robust/local_spline.h"
#include "fit/robust/outliers.h"
#include "support/neighbours.h"
#include "support/parallel.h"
#include "support/quantile.h"

namespace rubbersheet {
namespace {

class NeighbourVote {
 public:
  NeighbourVote(std::span<const Match> matches, double distance, double leniency,
                const Execution& execution)
      : matches_(matches),
        distance_(distance),
        leniency_(leniency),
        execution_(execution),
        trusted_(matches.size(), true),
        near_(matches.size()),
        surprises_(matches.size()) {}

  std::vector<bool> run() {
    trust_the_coherent();
    constexpr int kMostRounds = 40;
    // A pair that comes and goes twice is on the borderline, and stays out.
    std::vector<int> rejections(matches_.size());
    for (int round = 0; round < kMostRounds; ++round) {
      if (!find_neighbours(round == 0)) return {};
      const std::vector<double> excess = excesses();
      bool changed = false;
      const std::vector<bool> before = trusted_;
      for (std::size_t i = 0; i < matches_.size(); ++i) {
        // A wrong pair makes its neighbours look wrong too, so only the worst of them goes.
        const auto is_worse = [&](std::uint32_t j) { return excess[j] > excess[i]; };
        if (before[i] && excess[i] > 1 && !matches_[i].exact() &&
            std::none_of(near_[i].begin(), near_[i].begin() + 4, is_worse)) {
          trusted_[i] = false;
          ++rejections[i];
        } else if (!before[i] && excess[i] <= 1 && rejections[i] < 2) {
          trusted_[i] = true;
        }
        changed = changed || trusted_[i] != before[i];
      }
      if (!changed) break;
    }
    return trusted_;
  }

 private:
  // The start: pairs that move much as a few of their neighbours do, once the overall map is
  // removed.
  void trust_the_coherent() {
    std::vector<Match> core;
    const std::vector<bool> flat = agree_with_model(matches_, Consensus::affine, 0, execution_);
    for (std::size_t i = 0; i < matches_.size(); ++i) {
      if (flat.empty() || flat[i]) core.push_back(matches_[i]);
    }
    const Matrix2 overall = fit_affine(core).matrix;
    const Neighbours index(side_of(matches_, &Match::from));
    std::vector<double> strains;
    for (const Match& match : matches_) {
      std::vector<double> against;
      for (const std::uint32_t j : index.nearest(match.from, kLocalNeighbours + 1)) {
        const Point expected = overall * (matches_[j].from - match.from);
        against.push_back(distance(matches_[j].to - match.to, expected) /
                          (length(expected) + kLeastOutlierDistance));
      }
      strains.push_back(quantile(against, 0.25));
    }
    const double most = std::max(0.1, 4 * quantile(strains, 0.25));
    for (std::size_t i = 0; i < matches_.size(); ++i)
      trusted_[i] = strains[i] <= most || matches_[i].exact();
  }

  Surprise surprise_at(std::size_t i, double smoothing) const {
    std::vector<Match> neighbours;
    for (const std::uint32_t j : near_[i]) neighbours.push_back(matches_[j]);
    return surprise_of(matches_[i], neighbours, smoothing);
  }

  void choose_smoothing(std::span<const std::uint32_t> trusted) {
    double least = kInfinity;
    for (const double smoothing : {1e-3, 1e-2, 0.1, 1.0}) {
      std::vector<double> misses;
      for (std::size_t i = 0; i < trusted.size(); i += trusted.size() / 300 + 1) {
        misses.push_back(surprise_at(trusted[i], smoothing).miss);
      }
      const double typical = quantile(misses, 0.8);
      if (typical < least) std::tie(least, smoothing_) = std::pair(typical, smoothing);
    }
  }

  // Finds each pair's trusted neighbours, and its surprise where they changed. False if too few.
  bool find_neighbours(bool first_time) {
    std::vector<std::uint32_t> trusted;
    std::vector<Point> places;
    for (std::uint32_t i = 0; i < matches_.size(); ++i) {
      if (!trusted_[i]) continue;
      trusted.push_back(i);
      places.push_back(matches_[i].from);
    }
    if (trusted.size() < 6) return false;
    const Neighbours index(places);
    std::vector<std::size_t> stale;
    for (std::size_t i = 0; i < matches_.size(); ++i) {
      std::vector<std::uint32_t> near;
      for (const std::uint32_t j : index.nearest(matches_[i].from, kLocalNeighbours + 1)) {
        if (trusted[j] != i && near.size() < kLocalNeighbours) near.push_back(trusted[j]);
      }
      if (near != near_[i]) stale.push_back(i);
      near_[i] = std::move(near);
    }
    if (first_time) choose_smoothing(trusted);
    parallel_for(stale.size(), execution_.threads, [&](std::size_t k, int worker) {
      if (worker == 0)
        execution_.checkpoint(static_cast<double>(k) / static_cast<double>(stale.size()));
      surprises_[stale[k]] = surprise_at(stale[k], smoothing_);
    });
    return true;
  }

  // Above 1 for a pair that is out of line.
  std::vector<double> excesses() const {
    constexpr double kMedians = 4.5;
    std::vector<double> all;
    for (std::size_t i = 0; i < matches_.size(); ++i) {
      if (trusted_[i]) all.push_back(surprises_[i].standardised);
    }
    const double overall = std::max(1e-12, quantile(all, 0.5));
    std::vector<double> excess;
    for (const Surprise& s : surprises_) {
      excess.push_back(distance_ > 0
                           ? s.miss / distance_
                           : std::min(s.miss / kLeastOutlierDistance,
                                      s.standardised / (kMedians * std::max(overall, s.usual))) /
                                 leniency_);
    }
    return excess;
  }

  std::span<const Match> matches_;
  double distance_;
  double leniency_;
  const Execution& execution_;
  double smoothing_ = 1;
  std::vector<bool> trusted_;
  std::vector<std::vector<std::uint32_t>> near_;
  std::vector<Surprise> surprises_;
};

}  // namespace

std::vector<bool> agree_with_neighbours(std::span<const Match> matches, double distance,
                                        const Execution& execution, double leniency) {
  return matches.size() < 7 ? std::vector<bool>{}
                            : NeighbourVote(matches, distance, leniency, execution).run();
}

}  // namespace rubbersheet
