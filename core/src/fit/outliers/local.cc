// Outliers of a model that bends freely, by local cross-validation. Each match is predicted by a
// small thin-plate spline through its nearest inliers, and is rejected if its standardised residual
// is far above what is usual there. A real bulge moves the neighbours too and makes them as hard to
// predict, so it is kept.
#include <Eigen/LU>

#include "base/numbers.h"
#include "base/parallel.h"
#include "fit/constraints/flat_fit.h"
#include "fit/constraints/scale.h"
#include "fit/outliers/outliers.h"
#include "geometry/neighbours.h"

namespace rubbersheet {
namespace {

// About the first two rings of neighbours around a point.
constexpr std::size_t kLocalNeighbours = 16;

// How a match compares with a small thin-plate spline through its neighbours.
struct LocalResidual {
  /// The distance from the spline's prediction, in pixels.
  double pixels = 0;
  /// That distance over the prediction's standard deviation, which gives points at the rim more
  /// room.
  double standardised = 0;
  /// The median standardised residual of the nearest neighbours, when each is left out in turn.
  double usual = 0;
};

// `neighbours` come nearest first, and number from 4 to kLocalNeighbours.
LocalResidual local_residual(const Match& match, std::span<const Match> neighbours,
                             double smoothing) {
  using Eigen::Index;
  const auto n = static_cast<Index>(neighbours.size());
  const double farthest = distance(match.from, neighbours.back().from);
  const double unit = farthest > 0 ? farthest : 1;
  const auto kernel = [&](Point a, Point b) {
    const double r2 = dot(a - b, a - b) / (unit * unit);
    return r2 > 0 ? 0.5 * r2 * std::log(r2) : 0;
  };
  Eigen::MatrixXd system = Eigen::MatrixXd::Zero(n + 3, n + 3);
  Eigen::VectorXd here = Eigen::VectorXd::Zero(n + 3);
  Eigen::MatrixXd moves = Eigen::MatrixXd::Zero(n + 3, 2);
  for (Index i = 0; i < n; ++i) {
    const Match& other = neighbours[i];
    for (Index j = 0; j < i; ++j)
      system(i, j) = system(j, i) = kernel(other.from, neighbours[j].from);
    const Point u = (1 / unit) * (other.from - match.from);
    system(i, i) = smoothing;
    system.col(i).tail(3) << 1, u.x, u.y;
    system.row(i).tail(3) << 1, u.x, u.y;
    here[i] = kernel(other.from, match.from);
    moves.row(i) << other.to.x - match.to.x, other.to.y - match.to.y;
  }
  here[n] = 1;
  // This slight prior on the slope makes neighbours on a line give an uncertain answer, and not a
  // singular system.
  system(n + 1, n + 1) = system(n + 2, n + 2) = -1e-7;

  const Eigen::MatrixXd inverse = system.partialPivLu().inverse();
  const Eigen::MatrixXd weights = inverse.lazyProduct(moves);
  const double variance = smoothing - here.dot(inverse.lazyProduct(here));
  LocalResidual residual;
  residual.pixels = here.transpose().lazyProduct(weights).norm();
  residual.standardised = residual.pixels / std::sqrt(std::max(variance, smoothing));

  // The first ring of neighbours, which lie well inside the rest.
  constexpr Index kNearest = 7;
  std::vector<double> others;
  for (Index i = 0; i < std::min<Index>(n, kNearest); ++i) {
    others.push_back(weights.row(i).norm() / std::sqrt(std::max(inverse(i, i), 1e-12)));
  }
  residual.usual = quantile(others, 0.5);
  return residual;
}

// An affine map takes three matches, and as many again are needed to tell an outlier.
constexpr std::size_t kFewestInliers = 6;
// Work is handed to threads in runs of this many matches.
constexpr std::size_t kMatchesInARun = 256;

class LocalOutlierTest {
 public:
  LocalOutlierTest(std::span<const Match> matches, double distance, double leniency,
                   const Execution& execution)
      : matches_(matches),
        distance_(distance),
        leniency_(leniency),
        least_(kLeastOutlierDistance * pixel_size(matches, &Match::to)),
        execution_(execution),
        is_inlier_(matches.size(), true),
        near_(matches.size()),
        residuals_(matches.size()) {}

  std::vector<bool> run() {
    choose_first_inliers();
    // Each round peels one layer off a clump of wrong pairs. The rest of the budget is the fit's.
    constexpr int kMostRounds = 40;
    constexpr double kMostSeconds = 5;
    // A wrong pair disturbs this many of its nearest neighbours most.
    constexpr int kDisturbed = 4;
    // A pair that comes and goes twice is on the borderline, and stays out.
    std::vector<int> rejections(matches_.size());
    for (int round = 0; round < kMostRounds && (round == 0 || execution_.spent() < kMostSeconds);
         ++round) {
      if (!find_neighbours(round == 0)) return {};
      const std::vector<double> ratio = relative_residuals();
      bool changed = false;
      const std::vector<bool> before = is_inlier_;
      for (std::size_t i = 0; i < matches_.size(); ++i) {
        // A wrong pair makes its neighbours look wrong too, so only the worst of them is rejected.
        const auto is_worse = [&](std::uint32_t j) { return ratio[j] > ratio[i]; };
        if (before[i] && ratio[i] > 1 && !matches_[i].exact() &&
            std::none_of(near_[i].begin(), near_[i].begin() + kDisturbed, is_worse)) {
          is_inlier_[i] = false;
          ++rejections[i];
        } else if (!before[i] && ratio[i] <= 1 && rejections[i] < 2) {
          is_inlier_[i] = true;
        }
        changed = changed || is_inlier_[i] != before[i];
      }
      if (!changed) break;
    }
    return is_inlier_;
  }

 private:
  // The first inliers are the pairs that move much as some of their neighbours do, once the overall
  // affine map is removed.
  void choose_first_inliers() {
    std::vector<Match> core;
    const std::vector<bool> flat = ransac_inliers(matches_, Consensus::affine, 0, execution_);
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
      is_inlier_[i] = strains[i] <= most || matches_[i].exact();
  }

  LocalResidual residual_at(std::size_t i, double smoothing) const {
    std::vector<Match> neighbours;
    for (const std::uint32_t j : near_[i]) neighbours.push_back(matches_[j]);
    return local_residual(matches_[i], neighbours, smoothing);
  }

  void choose_smoothing(std::span<const std::uint32_t> inliers) {
    double least = kInfinity;
    // The values run from nearly exact to nearly flat. Each is scored on some hundreds of matches,
    // by a quantile that the outliers among them do not reach.
    for (const double smoothing : {1e-3, 1e-2, 0.1, 1.0}) {
      std::vector<double> errors;
      for (std::size_t i = 0; i < inliers.size(); i += inliers.size() / 300 + 1) {
        errors.push_back(residual_at(inliers[i], smoothing).pixels);
      }
      const double typical = quantile(errors, 0.8);
      if (typical < least) std::tie(least, smoothing_) = std::pair(typical, smoothing);
    }
  }

  // Finds each pair's nearest inliers, and computes its residual again if they have changed.
  // Returns false if the inliers are too few.
  bool find_neighbours(bool first_time) {
    std::vector<std::uint32_t> inliers;
    std::vector<Point> places;
    for (std::uint32_t i = 0; i < matches_.size(); ++i) {
      if (!is_inlier_[i]) continue;
      inliers.push_back(i);
      places.push_back(matches_[i].from);
    }
    if (inliers.size() < kFewestInliers) return false;
    std::vector<Point> changes;
    for (std::size_t i = 0; i < was_inlier_.size(); ++i) {
      if (is_inlier_[i] != was_inlier_[i]) changes.push_back(matches_[i].from);
    }
    was_inlier_ = is_inlier_;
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
        if (inliers[j] != i && near.size() < kLocalNeighbours) near.push_back(inliers[j]);
      }
      is_stale[i] = near != near_[i] ? 1 : 0;
      near_[i] = std::move(near);
    });
    if (first_time) choose_smoothing(inliers);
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
        count, kMatchesInARun, execution_.threads,
        [&](std::size_t begin, std::size_t end, int worker) {
          if (worker == 0)
            execution_.checkpoint(static_cast<double>(begin) / static_cast<double>(count));
          for (std::size_t i = begin; i < end; ++i) work(i);
        });
  }

  // Each pair's residual as a multiple of its threshold, so that above 1 it is an outlier.
  std::vector<double> relative_residuals() const {
    // For normal noise in the plane, one good pair in a million is this many medians out.
    constexpr double kMedians = 4.5;
    std::vector<double> all;
    for (std::size_t i = 0; i < matches_.size(); ++i) {
      if (is_inlier_[i]) all.push_back(residuals_[i].standardised);
    }
    const double overall = std::max(std::numeric_limits<double>::min(), quantile(all, 0.5));
    std::vector<double> ratio;
    for (const LocalResidual& s : residuals_) {
      ratio.push_back(distance_ > 0
                          ? s.pixels / distance_
                          : std::min(s.pixels / least_,
                                     s.standardised / (kMedians * std::max(overall, s.usual))) /
                                leniency_);
    }
    return ratio;
  }

  std::span<const Match> matches_;
  double distance_;
  double leniency_;
  /// The least residual that can make an outlier.
  double least_;
  const Execution& execution_;
  double smoothing_ = 1;
  std::vector<bool> is_inlier_;
  /// `is_inlier_` as it was when `near_` was found.
  std::vector<bool> was_inlier_;
  std::vector<std::vector<std::uint32_t>> near_;
  std::vector<LocalResidual> residuals_;
};

}  // namespace

std::vector<bool> local_inliers(std::span<const Match> matches, double distance,
                                const Execution& execution, double leniency) {
  return matches.size() <= kFewestInliers
             ? std::vector<bool>{}
             : LocalOutlierTest(matches, distance, leniency, execution).run();
}

}  // namespace rubbersheet
