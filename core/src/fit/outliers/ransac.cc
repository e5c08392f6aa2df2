// RANSAC (Fischler and Bolles, 1981), with local optimisation of each new best hypothesis. With a
// given distance, the score is the sum of truncated squares, as in MSAC. Without one it is a
// contrario (Moisan and Stival, 2004): how unlikely it is that as many random matches would come as
// close, at whichever distance makes that least likely. So no threshold has to suit the data.
#include <numbers>
#include <random>

#include "base/numbers.h"
#include "fit/constraints/scale.h"
#include "fit/outliers/outliers.h"
#include "fit/solvers/projective/homography.h"
#include "fit/solvers/projective/two_views.h"

namespace rubbersheet {
namespace {

using Eigen::Matrix3d;

// What RANSAC needs to know about each kind of geometry. A hypothesis is a 3x3 matrix between
// normalised coordinates: a homography, or a fundamental matrix.
struct Geometry {
  std::size_t sample_size;
  /// 2 where a hypothesis predicts a point, and 1 where it predicts only a line.
  int dimensions;
  /// From a minimal sample, or by least squares from more.
  std::vector<Eigen::Matrix3d> (*estimate)(std::span<const HomogeneousMatch> matches);

  /// The squared distance from the prediction, in normalised coordinates.
  double squared_error(const Eigen::Matrix3d& hypothesis, const HomogeneousMatch& match) const;
};

using Hypotheses = std::vector<Eigen::Matrix3d>;

template <Move (*kFit)(std::span<const Match>)>
Hypotheses flat_hypotheses(std::span<const HomogeneousMatch> matches) {
  return {flat_homography(matches, kFit)};
}

Hypotheses homographies(std::span<const HomogeneousMatch> matches) {
  if (matches.size() == 4) {
    const auto h = linear_homography(matches);
    return h ? Hypotheses{*h} : Hypotheses{};
  }
  const auto fitted = fit_homography(matches, {.threads = 1});
  return fitted ? Hypotheses{fitted->matrix} : Hypotheses{};
}

Hypotheses affine_fundamentals(std::span<const HomogeneousMatch> matches) {
  return {affine_fundamental(matches)};
}

double Geometry::squared_error(const Eigen::Matrix3d& hypothesis,
                               const HomogeneousMatch& match) const {
  const Eigen::Vector3d h = hypothesis * match.from;
  if (dimensions == 2)
    return h.z() > 0 ? (h.head<2>() / h.z() - match.to.head<2>()).squaredNorm() : kInfinity;
  // The larger of the distances from the epipolar lines in the two images.
  const Eigen::Vector3d back = hypothesis.transpose() * match.to;
  const double square = std::min(h.head<2>().squaredNorm(), back.head<2>().squaredNorm());
  return square > 0 ? std::pow(h.dot(match.to), 2) / square : kInfinity;
}

Geometry geometry_of(Consensus consensus) {
  switch (consensus) {
    case Consensus::similarity:
      return {2, 2, flat_hypotheses<fit_similarity>};
    case Consensus::mirrored_similarity:
      return {2, 2, flat_hypotheses<fit_mirrored_similarity>};
    case Consensus::homography:
      return {4, 2, homographies};
    case Consensus::affine_epipolar:
      return {4, 1, affine_fundamentals};
    case Consensus::epipolar:
      return {7, 1, linear_fundamentals};
    default:
      return {3, 2, flat_hypotheses<fit_affine>};
  }
}

struct ScoredHypothesis {
  Matrix3d hypothesis;
  /// Lower is better. Below 0 the agreement is more than chance.
  double score = kInfinity;
  double squared_distance = 0;
  std::size_t inlier_count = 0;
};

class Ransac {
 public:
  Ransac(std::span<const Match> matches, Consensus consensus, double distance)
      : geometry_(geometry_of(consensus)), normalised_(matches, false) {
    // Hypotheses are scored on a random sample of the matches, without weights. Those belong to the
    // final fit.
    constexpr std::size_t kMostScored = 2000;
    for (std::size_t i = 0; i < matches.size(); ++i) {
      normalised_.lifted[i].weight = 1;
      if (matches.size() <= kMostScored || random_() % matches.size() < kMostScored)
        scored_on_.push_back(normalised_.lifted[i]);
    }
    const Point size = (1 / normalised_.to.unit) * Box::around(side_of(matches, &Match::to)).size();
    // Points on a line get a strip a thousandth as wide.
    const double area = std::max(size.x * size.y, 1e-3 * dot(size, size));
    chance_ = geometry_.dimensions == 2 ? std::numbers::pi / area : 2 * length(size) / area;
    given_square_ = std::pow(distance / normalised_.to.unit, 2);
    least_square_ =
        std::pow(kLeastOutlierDistance * pixel_size(matches, &Match::to) / normalised_.to.unit, 2);
    log_factorial_.push_back(0);
    for (std::size_t i = 1; i <= scored_on_.size(); ++i)
      log_factorial_.push_back(log_factorial_.back() + std::log(i));
  }

  std::vector<bool> run(const Execution& execution) {
    // Trials go on until ten samples without an outlier are expected. There is a floor, because the
    // count of inliers is rough at first. The ceiling is enough to draw seven inliers together
    // where three matches in ten are inliers.
    constexpr int kFewestTrials = 1000;
    constexpr int kMostTrials = 50'000;
    if (scored_on_.size() <= geometry_.sample_size + 1) return {};
    ScoredHypothesis best;
    double best_unrefined = kInfinity;
    double needed = kMostTrials;
    for (int trial = 0; trial < needed; ++trial) {
      if (trial % 256 == 0) execution.checkpoint(trial / needed);
      execution.spend(step_seconds(5 + static_cast<double>(scored_on_.size()) / 80));
      for (const Matrix3d& hypothesis :
           geometry_.estimate(draw(scored_on_, geometry_.sample_size))) {
        ScoredHypothesis scored = score_of(hypothesis);
        if (scored.score >= best_unrefined) continue;
        best_unrefined = scored.score;
        scored = optimise_locally(scored);
        if (scored.score >= best.score) continue;
        best = scored;
        const double clean = std::pow(
            static_cast<double>(best.inlier_count) / static_cast<double>(scored_on_.size()),
            static_cast<double>(geometry_.sample_size));
        if (best.score < 0) needed = std::clamp(10 / clean, 1.0 * kFewestTrials, 1.0 * kMostTrials);
      }
    }
    if (!(best.score < 0)) return {};
    return final_inliers(given_square_ > 0 ? best : least_median_fit(best));
  }

 private:
  std::vector<HomogeneousMatch> draw(std::span<const HomogeneousMatch> from, std::size_t count) {
    std::vector<std::size_t> taken;
    std::vector<HomogeneousMatch> sample;
    while (sample.size() < count) {
      const std::size_t i = random_() % from.size();
      if (std::ranges::find(taken, i) != taken.end()) continue;
      taken.push_back(i);
      sample.push_back(from[i]);
    }
    return sample;
  }

  double log_choose(std::size_t n, std::size_t k) const {
    return log_factorial_[n] - log_factorial_[k] - log_factorial_[n - k];
  }

  ScoredHypothesis score_of(const Matrix3d& hypothesis) const {
    ScoredHypothesis scored{hypothesis};
    if (!hypothesis.allFinite()) return scored;
    const std::size_t s = geometry_.sample_size;
    if (given_square_ > 0) {  // Truncated squares, less what a bare sample would score.
      scored = {hypothesis, static_cast<double>(s), given_square_};
      for (const HomogeneousMatch& match : scored_on_) {
        const double error = geometry_.squared_error(hypothesis, match);
        scored.score -= error < given_square_ ? 1 - error / given_square_ : 0;
        scored.inlier_count += error < given_square_ ? 1 : 0;
      }
      if (scored.inlier_count <= s) scored.score = kInfinity;
      return scored;
    }
    // The score is the logarithm of the number of false alarms. Bin i holds the squared errors up
    // to least_square_ * 2^i.
    std::array<std::size_t, 32> bins{};
    for (const HomogeneousMatch& match : scored_on_) {
      const double ratio = geometry_.squared_error(hypothesis, match) / least_square_;
      if (ratio < 0x1p31) ++bins[ratio < 1 ? 0 : std::ilogb(ratio) + 1];
    }
    const std::size_t n = scored_on_.size();
    std::size_t k = 0;
    for (std::size_t i = 0; i < bins.size(); ++i) {
      k += bins[i];
      if (bins[i] == 0 || k <= s) continue;
      const double square = std::ldexp(least_square_, static_cast<int>(i));
      const double log_chance = std::log(chance_) + 0.5 * geometry_.dimensions * std::log(square);
      const double score = std::log(n - s) + log_choose(n, k) + log_choose(k, s) +
                           static_cast<double>(k - s) * log_chance;
      if (score < scored.score) scored = {hypothesis, score, square, k};
    }
    return scored;
  }

  std::vector<HomogeneousMatch> within(std::span<const HomogeneousMatch> matches,
                                       const Matrix3d& hypothesis, double square) const {
    std::vector<HomogeneousMatch> consensus_set;
    for (const HomogeneousMatch& match : matches) {
      if (geometry_.squared_error(hypothesis, match) < square) consensus_set.push_back(match);
    }
    return consensus_set;
  }

  // Refits to the inliers, and to random subsets of them, which may escape a poor start.
  ScoredHypothesis optimise_locally(ScoredHypothesis best) {
    constexpr int kRounds = 12;
    for (int round = 0; round < kRounds; ++round) {
      std::vector<HomogeneousMatch> consensus_set =
          within(scored_on_, best.hypothesis, best.squared_distance);
      if (consensus_set.size() <= geometry_.sample_size) break;
      if (round % 3 != 0)
        consensus_set =
            draw(consensus_set, std::min(consensus_set.size(), 3 * geometry_.sample_size));
      for (const Matrix3d& hypothesis : geometry_.estimate(consensus_set)) {
        if (const ScoredHypothesis scored = score_of(hypothesis); scored.score < best.score)
          best = scored;
      }
    }
    return best;
  }

  // The noise's variance on one axis. It comes from the median error, which a few near outliers do
  // not move.
  double noise_variance(const Matrix3d& hypothesis,
                        std::span<const HomogeneousMatch> consensus_set) const {
    std::vector<double> errors;
    for (const HomogeneousMatch& match : consensus_set)
      errors.push_back(geometry_.squared_error(hypothesis, match));
    const auto count = static_cast<double>(consensus_set.size());
    const double spare = std::max(1.0, count - static_cast<double>(geometry_.sample_size));
    const double median_of_chi_squared = geometry_.dimensions == 2 ? 1.386 : 0.455;
    // The last factor is Rousseeuw's correction for how closely a model can fit a small sample.
    return quantile(errors, 0.5) / median_of_chi_squared * std::pow(1 + 5 / spare, 2);
  }

  // Near outliers, as from a second plane, make a wide consensus that beats a tight one and fits
  // neither plane. Least median of squares within that consensus finds the main one.
  ScoredHypothesis least_median_fit(ScoredHypothesis best) {
    const std::vector<HomogeneousMatch> consensus_set =
        within(scored_on_, best.hypothesis, best.squared_distance);
    if (geometry_.dimensions == 1 || consensus_set.size() < 5 * geometry_.sample_size) return best;
    double least = noise_variance(best.hypothesis, consensus_set);
    for (int trial = 0; trial < 300; ++trial) {
      for (const Matrix3d& hypothesis :
           geometry_.estimate(draw(consensus_set, geometry_.sample_size + 2))) {
        const double variance = noise_variance(hypothesis, consensus_set);
        if (variance < least) std::tie(least, best.hypothesis) = std::pair(variance, hypothesis);
      }
    }
    best.squared_distance = squared_threshold(least);
    return best;
  }

  // Real errors have longer tails than the normal distribution, above all across an epipolar line.
  double squared_threshold(double variance) const {
    const double deviations = geometry_.dimensions == 2 ? 4 : 7;
    return std::max(least_square_, deviations * deviations * variance);
  }

  // Refits to the inliers among all the matches a few times, estimating the threshold again each
  // time unless it was given.
  std::vector<bool> final_inliers(ScoredHypothesis best) const {
    for (int round = 0; round < 8; ++round) {
      const std::vector<HomogeneousMatch> consensus_set =
          within(normalised_.lifted, best.hypothesis, best.squared_distance);
      if (consensus_set.size() <= geometry_.sample_size) break;
      for (const Matrix3d& hypothesis : geometry_.estimate(consensus_set))
        best.hypothesis = hypothesis;
      if (given_square_ == 0)
        best.squared_distance = squared_threshold(noise_variance(best.hypothesis, consensus_set));
    }
    std::vector<bool> inliers;
    for (const HomogeneousMatch& match : normalised_.lifted) {
      inliers.push_back(geometry_.squared_error(best.hypothesis, match) < best.squared_distance);
    }
    return inliers;
  }

  Geometry geometry_;
  NormalisedMatches normalised_;
  std::vector<HomogeneousMatch> scored_on_;
  /// The chance that a random match comes within distance r is this times r^dimensions.
  double chance_;
  // The squares of the user's distance, or 0, and of kLeastOutlierDistance. Both are normalised.
  double given_square_;
  double least_square_;
  std::vector<double> log_factorial_;
  std::mt19937 random_{1};
};

}  // namespace

std::vector<bool> ransac_inliers(std::span<const Match> matches, Consensus consensus,
                                 double distance, const Execution& execution) {
  return Ransac(matches, consensus, distance).run(execution);
}

}  // namespace rubbersheet
