#include "match/pictures/fourier_search.h"

#include <numbers>

#include "base/parallel.h"
#include "match/image/correlation.h"
#include "match/pictures/structure.h"

namespace rubbersheet::pictures {
namespace {

using Eigen::Index;

// The Fourier transforms of a small picture's Structure, and of its edge energy.
struct Spectra {
  Spectra(const SampleGrid& where, GreyPlane grey) : grid(where) {
    const Structure structure(std::move(grey));
    const GreyPlane energy = structure.edges[0].square() + structure.edges[1].square();
    edges = {spectrum_of(structure.edges[0]), spectrum_of(structure.edges[1])};
    intensity = spectrum_of(structure.intensity);
    energies = spectrum_of(energy);
  }

  SampleGrid grid;
  std::array<ComplexPlane, 2> edges;
  ComplexPlane intensity;
  ComplexPlane energies;
};

// For each shift, the correlation divided by the root of the edge energy that overlaps there, which
// is proportional to its z-score. The sign of `intensity_sums` gives the polarity.
struct ShiftScores {
  ShiftScores(const Spectra& a, const Spectra& b) {
    // This fraction of the largest overlap is added to each, so that a sliver cannot score highly.
    constexpr float kLeastShared = 0.1F;
    ComplexPlane shared;
    add_cross_spectrum(a.energies, b.energies, false, shared);
    invert_spectrum(shared);
    ComplexPlane sums;
    add_cross_spectrum(a.edges[0], b.edges[0], false, sums);
    add_cross_spectrum(a.edges[1], b.edges[1], false, sums);
    add_cross_spectrum(a.intensity, b.intensity, true, sums);
    invert_spectrum(sums);
    scores = (sums.real + sums.imaginary.abs()) *
             (shared.real.max(0) + kLeastShared * shared.real.maxCoeff() + 1).rsqrt();
    intensity_sums = std::move(sums.imaginary);
  }

  GreyPlane scores;
  GreyPlane intensity_sums;
};

constexpr int kRotations = 60;
constexpr int kScalesPerOctave = 6;
// This many neighbouring scales share one set of the source's spectra.
constexpr std::size_t kScalesPerGroup = 5;

// Shifts are periodic. Returns the one that is congruent to `index` and nearest to `expected`.
double unwrapped(Index index, double expected) {
  return expected + std::remainder(static_cast<double>(index) - expected, kFourierSide);
}

struct Pose {
  Move map;
  double score = 0;
  double polarity = 0;
};

// The scales to try, in source pixels per target pixel. They run from half to double, both around
// equal pixel sizes and around equal picture sizes.
std::vector<double> scales_to_try(const PicturePair& pictures) {
  const double ratio =
      std::log2(mean_side(pictures.source.bounds()) / mean_side(pictures.target.bounds()));
  // A picture that is less than a fifth as wide as the other would have too few cells to correlate.
  constexpr double kMostOctaves = 2.3;
  const double low = std::max(std::min(ratio, 0.0) - 1, ratio - kMostOctaves);
  const double high = std::min(std::max(ratio, 0.0) + 1, ratio + kMostOctaves);
  std::vector<double> scales;
  for (long k = std::lround(low * kScalesPerOctave); k <= std::lround(high * kScalesPerOctave); ++k)
    scales.push_back(std::exp2(static_cast<double>(k) / kScalesPerOctave));
  return scales;
}

// Appends the best shift for each rotation, handedness and scale.
void add_poses(const PicturePair& pictures, double share, std::span<const double> scales,
               const Execution& execution, std::vector<Pose>& poses) {
  const Box source = pictures.source.bounds().grown_by_share((share - 1) / 2);
  const Box target = pictures.target.bounds().grown_by_share((share - 1) / 2);
  const double diagonal = length(source.size());
  const double longest = scales.back() * std::max(target.size().x, target.size().y);
  // The cells are a little too small to avoid all wrapping around, but the shifts that are confused
  // leave little overlap.
  const double step =
      std::max({0.85 * (diagonal + longest), diagonal, longest}) / (kFourierSide - 1);
  std::vector<Spectra> targets;
  for (const double scale : scales) {
    const SampleGrid grid = SampleGrid::over(target, step / scale);
    targets.emplace_back(grid, pictures.target.sample(grid));
  }
  const SampleGrid round = SampleGrid::over(Box{{}, {}}.grown(diagonal / 2), step);
  const std::size_t first = poses.size();
  poses.resize(first + std::size_t{2} * kRotations * scales.size());
  parallel_for(std::size_t{2} * kRotations, execution.threads, [&](std::size_t k, int worker) {
    if (worker == 0) execution.checkpoint(static_cast<double>(k) / (2 * kRotations));
    const double angle = 2 * std::numbers::pi * static_cast<double>(k % kRotations) / kRotations;
    const double handedness = k < kRotations ? 1 : -1;
    const Move rotation{{handedness * std::cos(angle), -std::sin(angle),
                         handedness * std::sin(angle), std::cos(angle)},
                        source.centre()};
    const Spectra rotated(round,
                          pictures.source.sample(round, [&](Point p) { return rotation * p; }));
    for (std::size_t s = 0; s < scales.size(); ++s) {
      const SampleGrid& grid = targets[s].grid;
      const ShiftScores shifts(rotated, targets[s]);
      Pose& pose = poses[first + k * scales.size() + s];
      const float best = shifts.scores.maxCoeff();
      const std::span scores(shifts.scores.data(), shifts.scores.size());
      const auto [y, x] = std::div(std::ranges::find(scores, best) - scores.begin(), kFourierSide);
      if (y >= kFourierSide) continue;
      const Point shift{unwrapped(x, static_cast<double>(round.width - grid.width) / 2),
                        unwrapped(y, static_cast<double>(round.height - grid.height) / 2)};
      pose = {affine_through(grid.corner, rotation * round.at(shift),
                             rotation.linear * Matrix2{scales[s], 0, 0, scales[s]}),
              best, std::copysign(0.5, shifts.intensity_sums(x, y))};
    }
  });
}

// An alternative is worth verifying if it reaches this fraction of the hypothesis's own score.
constexpr double kWorthTrying = 0.6;
// The side of the part of the overlap that is compared, in cells.
constexpr Index kPart = 3 * kFourierSide / 4;

struct ScoredHypothesis {
  Hypothesis hypothesis;
  double score = 0;
};

Spectra middle_of(const Pyramid& target, const Overlap& overlap, double cells) {
  const double step = std::max(overlap.finest, overlap.side / cells);
  const Point middle = principal_axes(overlap.positions).centroid;
  const SampleGrid grid{middle - step * kPart / 2 * Point{1, 1}, step, kPart, kPart};
  return {grid, target.sample(grid)};
}

GreyPlane scores_of(const Pyramid& source, const CosineHomography& map, const Spectra& target) {
  return ShiftScores({target.grid, source.sample(target.grid, std::cref(map))}, target).scores;
}

// Shifts `hypothesis` to the highest peak of `scores` that is at least `least` cells from zero.
ScoredHypothesis at_best_shift(const Hypothesis& hypothesis, const GreyPlane& scores, double step,
                               Index least) {
  const auto at = [&](Index x, Index y) {
    return scores((x + kFourierSide) % kFourierSide, (y + kFourierSide) % kFourierSide);
  };
  ScoredHypothesis alternative{hypothesis};
  Point shift;
  for (Index y = -kPart / 3; y <= kPart / 3; ++y) {
    for (Index x = -kPart / 3; x <= kPart / 3; ++x) {
      if (x * x + y * y < least * least || !(at(x, y) > alternative.score)) continue;
      if (at(x, y) < std::max({at(x - 1, y), at(x + 1, y), at(x, y - 1), at(x, y + 1)})) continue;
      alternative.score = at(x, y);
      shift = step * Point{static_cast<double>(x), static_cast<double>(y)};
    }
  }
  alternative.hypothesis.map.homography *= CosineHomography(Move{.shift = shift}).homography;
  alternative.hypothesis.map.basis_box = {hypothesis.map.basis_box.low - shift,
                                          hypothesis.map.basis_box.high - shift};
  return alternative;
}

// Composes `hypothesis` with `matrix`, applied about the point `centre` of the source.
Hypothesis followed_by(Hypothesis hypothesis, const Matrix2& matrix, Point centre) {
  const Eigen::Matrix3d after = CosineHomography(affine_through(centre, centre, matrix)).homography;
  hypothesis.map.homography = after * hypothesis.map.homography;
  hypothesis.map.coefficients *= after.topLeftCorner<2, 2>().transpose();
  return hypothesis;
}

}  // namespace

std::vector<Hypothesis> search_similarities(const PicturePair& pictures, double share,
                                            std::size_t count, const Execution& execution) {
  const std::vector<double> scales = scales_to_try(pictures);
  std::vector<Pose> poses;
  for (std::size_t i = 0; i < scales.size(); i += kScalesPerGroup) {
    add_poses(pictures, share,
              std::span(scales).subspan(i, std::min(kScalesPerGroup, scales.size() - i)), execution,
              poses);
  }
  std::ranges::stable_sort(poses, {}, [](const Pose& pose) { return -pose.score; });
  const Box& target = pictures.target.bounds();
  std::vector<Hypothesis> hypotheses;
  for (const Pose& pose : poses) {
    // Block matching converges from about this distance, so nearer poses are duplicates.
    const double near =
        0.06 * mean_side(target) * std::sqrt(std::abs(determinant(pose.map.linear)));
    const auto is_alike = [&](const Hypothesis& other) {
      return std::ranges::all_of(
          std::array{target.at(0.2, 0.2), target.at(0.8, 0.2), target.at(0.5, 0.8)},
          [&](Point p) { return distance(pose.map * p, other.map(p)) < near; });
    };
    if (hypotheses.size() == count || !(pose.score > 0)) break;
    if (std::ranges::none_of(hypotheses, is_alike))
      hypotheses.push_back({CosineHomography(pose.map), pose.polarity});
  }
  return hypotheses;
}

std::optional<Hypothesis> shifted_alternative(const PicturePair& pictures,
                                              const Hypothesis& hypothesis, double cells) {
  const Overlap overlap(pictures, hypothesis.map);
  if (overlap.positions.empty()) return std::nullopt;
  const Spectra target = middle_of(pictures.target, overlap, cells);
  const GreyPlane scores = scores_of(pictures.source, hypothesis.map, target);
  const ScoredHypothesis alternative = at_best_shift(hypothesis, scores, target.grid.step, 4);
  return alternative.score > kWorthTrying * scores(0, 0) ? std::optional(alternative.hypothesis)
                                                         : std::nullopt;
}

std::optional<Hypothesis> symmetric_alternative(const PicturePair& pictures,
                                                const Hypothesis& hypothesis, int threads) {
  constexpr double kCells = 80;
  const Overlap overlap(pictures, hypothesis.map);
  if (overlap.positions.empty()) return std::nullopt;
  const Spectra target = middle_of(pictures.target, overlap, kCells);
  const Point middle = principal_axes(overlap.positions).centroid;
  const Matrix2 jacobian = hypothesis.map.jacobian_at(middle);
  const Matrix2 across{-1, 0, 0, 1};
  const Matrix2 down{1, 0, 0, -1};
  // The first change is the identity, whose score the others are compared with.
  const std::array changes{Matrix2{},
                           across * down,
                           across,
                           down,
                           jacobian * across * inverse(jacobian),
                           jacobian * down * inverse(jacobian)};
  std::array<ScoredHypothesis, changes.size()> alternatives;
  parallel_for(changes.size(), threads, [&](std::size_t i, int) {
    const Hypothesis changed = followed_by(hypothesis, changes[i], hypothesis.map(middle));
    alternatives[i] = at_best_shift(changed, scores_of(pictures.source, changed.map, target),
                                    target.grid.step, 0);
  });
  const ScoredHypothesis& best = *std::ranges::max_element(
      alternatives.begin() + 1, alternatives.end(), {}, &ScoredHypothesis::score);
  return best.score > kWorthTrying * alternatives[0].score ? std::optional(best.hypothesis)
                                                           : std::nullopt;
}

}  // namespace rubbersheet::pictures
