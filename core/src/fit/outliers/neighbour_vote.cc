// For models that bend, a pair is wrong if its neighbours cannot predict it. A real bulge carries
// its neighbours along and makes them hard to predict too, so it is kept.
#include "base/parallel.h"
#include "base/quantile.h"
#include "fit/constraints/flat_fit.h"
#include "fit/constraints/scale.h"
#include "fit/outliers/local_spline.h"
#include "fit/outliers/outliers.h"
#include "geometry/neighbours.h"

namespace rubbersheet {
namespace {

// A plane takes three, and as many again are needed to tell a miss.
constexpr std::size_t kFewestVoters = 6;
// Work is handed to threads in runs of this many matches.
constexpr std::size_t kVoteRun = 256;

class NeighbourVote {
 public:
  NeighbourVote(std::span<const Match> matches, double distance, double leniency,
                const Execution& execution)
      : matches_(matches),
        distance_(distance),
        leniency_(leniency),
        least_(kLeastOutlierDistance * pixel_size(matches, &Match::to)),
        execution_(execution),
        trusted_(matches.size(), true),
        near_(matches.size()),
        residuals_(matches.size()) {}

  std::vector<bool> run() {
    trust_the_coherent();
    // Each round peels one layer off a clump of wrong pairs. The rest of the budget is the fit's.
    constexpr int kMostRounds = 40;
    constexpr double kMostSeconds = 5;
    // Those that a wrong pair misleads most.
    constexpr int kMisled = 4;
    // A pair that comes and goes twice is on the borderline, and stays out.
    std::vector<int> rejections(matches_.size());
    for (int round = 0; round < kMostRounds && (round == 0 || execution_.spent() < kMostSeconds);
         ++round) {
      if (!find_neighbours(round == 0)) return {};
      const std::vector<double> excess = excesses();
      bool changed = false;
      const std::vector<bool> before = trusted_;
      for (std::size_t i = 0; i < matches_.size(); ++i) {
        // A wrong pair makes its neighbours look wrong too, so only the worst of them goes.
        const auto is_worse = [&](std::uint32_t j) { return excess[j] > excess[i]; };
        if (before[i] && excess[i] > 1 && !matches_[i].exact() &&
            std::none_of(near_[i].begin(), near_[i].begin() + kMisled, is_worse)) {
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
    const Matrix2 overall = fit_affine(core).linear;
    const Neighbours index(side_of(matches_, &Match::from));
    // Even where most pairs are wrong, a quarter of a good pair's neighbours are good.
    constexpr double kGoodShare = 0.25;
    std::vector<double> strains(matches_.size());
    for_each_of(matches_.size(), 2, [&](std::size_t i) {
      std::vector<double> against;
      for (const std::uint32_t j : index.nearest(matches_[i].from, kLocalNeighbours + 1)) {
        const Point expected = overall * (matches_[j].from - matches_[i].from);
        against.push_back(distance(matches_[j].to - matches_[i].to, expected) /
                          (length(expected) + least_));
      }
      strains[i] = quantile(against, kGoodShare);
    });
    // Any picture may stretch by a tenth, or by a few times what is usual in it.
    const double most = std::max(0.1, 4 * quantile(strains, kGoodShare));
    for (std::size_t i = 0; i < matches_.size(); ++i)
      trusted_[i] = strains[i] <= most || matches_[i].exact();
  }

  LocalResidual residual_at(std::size_t i, double smoothing) const {
    std::vector<Match> neighbours;
    for (const std::uint32_t j : near_[i]) neighbours.push_back(matches_[j]);
    return local_residual(matches_[i], neighbours, smoothing);
  }

  void choose_smoothing(std::span<const std::uint32_t> trusted) {
    double least = kInfinity;
    // From nearly exact to nearly flat, judged on some hundreds of matches by a quantile that the
    // wrong ones among them do not reach.
    for (const double smoothing : {1e-3, 1e-2, 0.1, 1.0}) {
      std::vector<double> misses;
      for (std::size_t i = 0; i < trusted.size(); i += trusted.size() / 300 + 1) {
        misses.push_back(residual_at(trusted[i], smoothing).miss);
      }
      const double typical = quantile(misses, 0.8);
      if (typical < least) std::tie(least, smoothing_) = std::pair(typical, smoothing);
    }
  }

  // Finds each pair's trusted neighbours, and its residual where they changed. False if too few.
  bool find_neighbours(bool first_time) {
    std::vector<std::uint32_t> trusted;
    std::vector<Point> places;
    for (std::uint32_t i = 0; i < matches_.size(); ++i) {
      if (!trusted_[i]) continue;
      trusted.push_back(i);
      places.push_back(matches_[i].from);
    }
    if (trusted.size() < kFewestVoters) return false;
    std::vector<Point> changes;
    for (std::size_t i = 0; i < was_trusted_.size(); ++i) {
      if (trusted_[i] != was_trusted_[i]) changes.push_back(matches_[i].from);
    }
    was_trusted_ = trusted_;
    const Neighbours index(places);
    const Neighbours changed(changes);
    std::vector<char> is_stale(matches_.size());
    for_each_of(matches_.size(), 1, [&](std::size_t i) {
      const Point p = matches_[i].from;
      if (near_[i].size() == kLocalNeighbours && distance(p, changes[changed.nearest(p, 1)[0]]) >
                                                     distance(p, matches_[near_[i].back()].from)) {
        return;
      }
      std::vector<std::uint32_t> near;
      for (const std::uint32_t j : index.nearest(p, kLocalNeighbours + 1)) {
        if (trusted[j] != i && near.size() < kLocalNeighbours) near.push_back(trusted[j]);
      }
      is_stale[i] = near != near_[i] ? 1 : 0;
      near_[i] = std::move(near);
    });
    if (first_time) choose_smoothing(trusted);
    std::vector<std::size_t> stale;
    for (std::size_t i = 0; i < matches_.size(); ++i) {
      if (is_stale[i] != 0) stale.push_back(i);
    }
    for_each_of(stale.size(), 5,
                [&](std::size_t k) { residuals_[stale[k]] = residual_at(stale[k], smoothing_); });
    return true;
  }

  // Each call of `work` costs so many `steps`.
  template <class Work>
  void for_each_of(std::size_t count, double steps, const Work& work) const {
    execution_.spend(step_seconds(steps * static_cast<double>(count)));
    parallel_runs(
        count, kVoteRun, execution_.threads, [&](std::size_t begin, std::size_t end, int worker) {
          if (worker == 0)
            execution_.checkpoint(static_cast<double>(begin) / static_cast<double>(count));
          for (std::size_t i = begin; i < end; ++i) work(i);
        });
  }

  // Above 1 for a pair that is out of line.
  std::vector<double> excesses() const {
    // For normal noise in the plane, one good pair in a million is this many medians out.
    constexpr double kMedians = 4.5;
    std::vector<double> all;
    for (std::size_t i = 0; i < matches_.size(); ++i) {
      if (trusted_[i]) all.push_back(residuals_[i].standardised);
    }
    const double overall = std::max(std::numeric_limits<double>::min(), quantile(all, 0.5));
    std::vector<double> excess;
    for (const LocalResidual& s : residuals_) {
      excess.push_back(distance_ > 0
                           ? s.miss / distance_
                           : std::min(s.miss / least_,
                                      s.standardised / (kMedians * std::max(overall, s.usual))) /
                                 leniency_);
    }
    return excess;
  }

  std::span<const Match> matches_;
  double distance_;
  double leniency_;
  /// The least distance that counts as a miss.
  double least_;
  const Execution& execution_;
  double smoothing_ = 1;
  std::vector<bool> trusted_;
  /// As it was when `near_` was found.
  std::vector<bool> was_trusted_;
  std::vector<std::vector<std::uint32_t>> near_;
  std::vector<LocalResidual> residuals_;
};

}  // namespace

std::vector<bool> agree_with_neighbours(std::span<const Match> matches, double distance,
                                        const Execution& execution, double leniency) {
  return matches.size() <= kFewestVoters
             ? std::vector<bool>{}
             : NeighbourVote(matches, distance, leniency, execution).run();
}

}  // namespace rubbersheet
