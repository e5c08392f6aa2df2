// RANSAC with local refinement. Without a given distance, a hypothesis is judged a contrario
// (Moisan and Stival, 2004): by how unlikely it is that as many random matches would come as close,
// at whichever distance makes that least likely. So no threshold has to suit the data.
#include <numbers>
#include <random>

#include "base/quantile.h"
#include "fit/constraints/scale.h"
#include "fit/outliers/hypotheses.h"
#include "fit/outliers/outliers.h"

namespace rubbersheet {
namespace {

using Eigen::Matrix3d;

struct Verdict {
  Matrix3d hypothesis;
  /// Lower is better. Below 0 the agreement is more than chance.
  double score = kInfinity;
  double squared_distance = 0;
  std::size_t agreeing = 0;
};

class Ransac {
 public:
  Ransac(std::span<const Match> matches, Consensus consensus, double distance)
      : geometry_(geometry_of(consensus)), normalised_(matches, false) {
    // Hypotheses are judged on an even sample of the matches. Weights belong to the final fit.
    constexpr std::size_t kMostJudged = 2000;
    for (std::size_t i = 0; i < matches.size(); ++i) {
      normalised_.lifted[i].weight = 1;
      if (matches.size() <= kMostJudged || random_() % matches.size() < kMostJudged)
        judged_.push_back(normalised_.lifted[i]);
    }
    const Point size = (1 / normalised_.to.unit) * Box::around(side_of(matches, &Match::to)).size();
    // Points on a line get a strip a thousandth as wide.
    const double area = std::max(size.x * size.y, 1e-3 * dot(size, size));
    chance_ = geometry_.dimensions == 2 ? std::numbers::pi / area : 2 * length(size) / area;
    given_ = std::pow(distance / normalised_.to.unit, 2);
    least_ =
        std::pow(kLeastOutlierDistance * pixel_size(matches, &Match::to) / normalised_.to.unit, 2);
    log_factorial_.push_back(0);
    for (std::size_t i = 1; i <= judged_.size(); ++i)
      log_factorial_.push_back(log_factorial_.back() + std::log(i));
  }

  std::vector<bool> run(const Execution& execution) {
    // Ten clean samples are expected, but the count of those that agree is rough at first. The most
    // find seven good matches together where three in ten are good.
    constexpr int kFewestTrials = 1000;
    constexpr int kMostTrials = 50'000;
    if (judged_.size() <= geometry_.sample_size + 1) return {};
    Verdict best;
    double best_unrefined = kInfinity;
    double needed = kMostTrials;
    for (int trial = 0; trial < needed; ++trial) {
      if (trial % 256 == 0) execution.checkpoint(trial / needed);
      execution.spend(step_seconds(5 + static_cast<double>(judged_.size()) / 80));
      for (const Matrix3d& hypothesis : geometry_.estimate(draw(judged_, geometry_.sample_size))) {
        Verdict verdict = judge(hypothesis);
        if (verdict.score >= best_unrefined) continue;
        best_unrefined = verdict.score;
        verdict = refine(verdict);
        if (verdict.score >= best.score) continue;
        best = verdict;
        const double clean =
            std::pow(static_cast<double>(best.agreeing) / static_cast<double>(judged_.size()),
                     static_cast<double>(geometry_.sample_size));
        if (best.score < 0) needed = std::clamp(10 / clean, 1.0 * kFewestTrials, 1.0 * kMostTrials);
      }
    }
    if (!(best.score < 0)) return {};
    return settle(given_ > 0 ? best : tighten(best));
  }

 private:
  std::vector<Lifted> draw(std::span<const Lifted> from, std::size_t count) {
    std::vector<std::size_t> taken;
    std::vector<Lifted> sample;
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

  Verdict judge(const Matrix3d& hypothesis) const {
    Verdict verdict{hypothesis};
    if (!hypothesis.allFinite()) return verdict;
    const std::size_t s = geometry_.sample_size;
    if (given_ > 0) {  // Truncated squares, less what a bare sample would score.
      verdict = {hypothesis, static_cast<double>(s), given_};
      for (const Lifted& match : judged_) {
        const double error = geometry_.squared_error(hypothesis, match);
        verdict.score -= error < given_ ? 1 - error / given_ : 0;
        verdict.agreeing += error < given_ ? 1 : 0;
      }
      if (verdict.agreeing <= s) verdict.score = kInfinity;
      return verdict;
    }
    // Bin i holds squared errors up to least_ * 2^i.
    std::array<std::size_t, 32> bins{};
    for (const Lifted& match : judged_) {
      const double ratio = geometry_.squared_error(hypothesis, match) / least_;
      if (ratio < 0x1p31) ++bins[ratio < 1 ? 0 : std::ilogb(ratio) + 1];
    }
    const std::size_t n = judged_.size();
    std::size_t k = 0;
    for (std::size_t i = 0; i < bins.size(); ++i) {
      k += bins[i];
      if (bins[i] == 0 || k <= s) continue;
      const double square = std::ldexp(least_, static_cast<int>(i));
      const double log_chance = std::log(chance_) + 0.5 * geometry_.dimensions * std::log(square);
      const double score = std::log(n - s) + log_choose(n, k) + log_choose(k, s) +
                           static_cast<double>(k - s) * log_chance;
      if (score < verdict.score) verdict = {hypothesis, score, square, k};
    }
    return verdict;
  }

  std::vector<Lifted> within(std::span<const Lifted> matches, const Matrix3d& hypothesis,
                             double square) const {
    std::vector<Lifted> close;
    for (const Lifted& match : matches) {
      if (geometry_.squared_error(hypothesis, match) < square) close.push_back(match);
    }
    return close;
  }

  // Refits to those that agree, and to random parts of them, which may escape a poor start.
  Verdict refine(Verdict best) {
    constexpr int kRounds = 12;
    for (int round = 0; round < kRounds; ++round) {
      std::vector<Lifted> close = within(judged_, best.hypothesis, best.squared_distance);
      if (close.size() <= geometry_.sample_size) break;
      if (round % 3 != 0) close = draw(close, std::min(close.size(), 3 * geometry_.sample_size));
      for (const Matrix3d& hypothesis : geometry_.estimate(close)) {
        if (const Verdict verdict = judge(hypothesis); verdict.score < best.score) best = verdict;
      }
    }
    return best;
  }

  // The noise's variance on one axis, from the median error, which a few near misses do not move.
  double noise_variance(const Matrix3d& hypothesis, std::span<const Lifted> close) const {
    std::vector<double> errors;
    for (const Lifted& match : close) errors.push_back(geometry_.squared_error(hypothesis, match));
    const auto count = static_cast<double>(close.size());
    const double spare = std::max(1.0, count - static_cast<double>(geometry_.sample_size));
    const double median_of_chi_squared = geometry_.dimensions == 2 ? 1.386 : 0.455;
    // Rousseeuw's allowance for how closely a model can fit a small sample.
    return quantile(errors, 0.5) / median_of_chi_squared * std::pow(1 + 5 / spare, 2);
  }

  // Near misses, as from a second plane, make a wide consensus that beats a tight one and fits
  // neither. Within the consensus, the least median error finds the main structure.
  Verdict tighten(Verdict best) {
    const std::vector<Lifted> close = within(judged_, best.hypothesis, best.squared_distance);
    if (geometry_.dimensions == 1 || close.size() < 5 * geometry_.sample_size) return best;
    double least = noise_variance(best.hypothesis, close);
    for (int trial = 0; trial < 300; ++trial) {
      for (const Matrix3d& hypothesis :
           geometry_.estimate(draw(close, geometry_.sample_size + 2))) {
        const double variance = noise_variance(hypothesis, close);
        if (variance < least) std::tie(least, best.hypothesis) = std::pair(variance, hypothesis);
      }
    }
    best.squared_distance = square_for(least);
    return best;
  }

  // Real errors have longer tails than the normal distribution, above all across an epipolar line.
  double square_for(double variance) const {
    const double deviations = geometry_.dimensions == 2 ? 4 : 7;
    return std::max(least_, deviations * deviations * variance);
  }

  std::vector<bool> settle(Verdict best) const {
    for (int round = 0; round < 8; ++round) {
      const std::vector<Lifted> close =
          within(normalised_.lifted, best.hypothesis, best.squared_distance);
      if (close.size() <= geometry_.sample_size) break;
      for (const Matrix3d& hypothesis : geometry_.estimate(close)) best.hypothesis = hypothesis;
      if (given_ == 0) best.squared_distance = square_for(noise_variance(best.hypothesis, close));
    }
    std::vector<bool> agrees;
    for (const Lifted& match : normalised_.lifted) {
      agrees.push_back(geometry_.squared_error(best.hypothesis, match) < best.squared_distance);
    }
    return agrees;
  }

  Geometry geometry_;
  NormalisedMatches normalised_;
  std::vector<Lifted> judged_;
  /// The chance that a random match comes within distance r is this times r^dimensions.
  double chance_;
  double given_;
  double least_;
  std::vector<double> log_factorial_;
  std::mt19937 random_{1};
};

}  // namespace

std::vector<bool> agree_with_model(std::span<const Match> matches, Consensus consensus,
                                   double distance, const Execution& execution) {
  return Ransac(matches, consensus, distance).run(execution);
}

}  // namespace rubbersheet
