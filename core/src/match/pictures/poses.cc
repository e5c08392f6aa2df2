#include "match/pictures/poses.h"

#include <numbers>

#include "match/pictures/fourier.h"
#include "match/pictures/structure.h"
#include "support/parallel.h"

namespace rubbersheet::pictures {
namespace {

using Eigen::Index;

constexpr int kTurns = 60;
constexpr int kScalesPerOctave = 6;
// So many neighbouring scales share the source's spectra.
constexpr std::size_t kScalesPerGroup = 5;

struct Spectra {
  Spectra(const Grid& where, GreyPlane grey) : grid(where) {
    const Structure structure(std::move(grey));
    const GreyPlane energy = structure.edges[0].square() + structure.edges[1].square();
    edges = {spectrum_of(structure.edges[0]), spectrum_of(structure.edges[1])};
    shade = spectrum_of(structure.shade);
    energies = spectrum_of(energy);
  }

  Grid grid;
  std::array<ComplexPlane, 2> edges;
  ComplexPlane shade;
  ComplexPlane energies;
};

// How far the correlation at each shift stands above chance, and the sum of the shades' products.
struct ShiftScores {
  ShiftScores(const Spectra& a, const Spectra& b) {
    // Of the most that the pictures could share. It holds back a sliver of overlap.
    constexpr float kLeastShared = 0.1F;
    ComplexPlane shared;
    add_cross_spectrum(a.energies, b.energies, false, shared);
    invert_spectrum(shared);
    ComplexPlane sums;
    add_cross_spectrum(a.edges[0], b.edges[0], false, sums);
    add_cross_spectrum(a.edges[1], b.edges[1], false, sums);
    add_cross_spectrum(a.shade, b.shade, true, sums);
    invert_spectrum(sums);
    scores = (sums.real + sums.imaginary.abs()) *
             (shared.real.max(0) + kLeastShared * shared.real.maxCoeff() + 1).rsqrt();
    shades = std::move(sums.imaginary);
  }

  GreyPlane scores;
  GreyPlane shades;
};

// Of the shifts that wrap around to `index`, the one nearest to `usual`.
double unwrapped(Index index, double usual) {
  return usual + std::remainder(static_cast<double>(index) - usual, kFourierSide);
}

struct Pose {
  Affine map;
  double score = 0;
  double polarity = 0;
};

// Source pixels for each target pixel: from half to double, both of the same pixels and of the same
// picture.
std::vector<double> scales_to_try(const PicturePair& pictures) {
  const double ratio =
      std::log2(side_of(pictures.source.frame()) / side_of(pictures.target.frame()));
  // A picture that is less than a fifth as wide as the other would have too few cells.
  constexpr double kMostOctaves = 2.3;
  const double low = std::max(std::min(ratio, 0.0) - 1, ratio - kMostOctaves);
  const double high = std::min(std::max(ratio, 0.0) + 1, ratio + kMostOctaves);
  std::vector<double> scales;
  for (long k = std::lround(low * kScalesPerOctave); k <= std::lround(high * kScalesPerOctave); ++k)
    scales.push_back(std::exp2(static_cast<double>(k) / kScalesPerOctave));
  return scales;
}

// The best shift for each turn, handedness and scale.
void add_poses(const PicturePair& pictures, double share, std::span<const double> scales,
               const Execution& execution, std::vector<Pose>& poses) {
  const Box source = pictures.source.frame().grown_by_share((share - 1) / 2);
  const Box target = pictures.target.frame().grown_by_share((share - 1) / 2);
  const double diagonal = length(source.size());
  const double longest = scales.back() * std::max(target.size().x, target.size().y);
  // Shifts that wrap around onto each other leave little overlap.
  const double step =
      std::max({0.85 * (diagonal + longest), diagonal, longest}) / (kFourierSide - 1);
  std::vector<Spectra> targets;
  for (const double scale : scales) {
    const Grid grid = Grid::over(target, step / scale);
    targets.emplace_back(grid, pictures.target.sample(grid));
  }
  const Grid round = Grid::over(Box{{}, {}}.grown(diagonal / 2), step);
  const std::size_t first = poses.size();
  poses.resize(first + std::size_t{2} * kTurns * scales.size());
  parallel_for(std::size_t{2} * kTurns, execution.threads, [&](std::size_t k, int worker) {
    if (worker == 0) execution.checkpoint(static_cast<double>(k) / (2 * kTurns));
    const double angle = 2 * std::numbers::pi * static_cast<double>(k % kTurns) / kTurns;
    const double hand = k < kTurns ? 1 : -1;
    const Affine turn{
        {},
        source.centre(),
        {hand * std::cos(angle), -std::sin(angle), hand * std::sin(angle), std::cos(angle)}};
    const Spectra turned(round, pictures.source.sample(round, turn));
    for (std::size_t s = 0; s < scales.size(); ++s) {
      const Grid& grid = targets[s].grid;
      const ShiftScores shifts(turned, targets[s]);
      Pose& pose = poses[first + k * scales.size() + s];
      const float best = shifts.scores.maxCoeff();
      const std::span scores(shifts.scores.data(), shifts.scores.size());
      const auto [y, x] = std::div(std::ranges::find(scores, best) - scores.begin(), kFourierSide);
      if (y >= kFourierSide) continue;
      const Point shift{unwrapped(x, static_cast<double>(round.width - grid.width) / 2),
                        unwrapped(y, static_cast<double>(round.height - grid.height) / 2)};
      pose = {
          {grid.corner, turn(round.at(shift)), turn.matrix * Matrix2{scales[s], 0, 0, scales[s]}},
          best,
          std::copysign(0.5, shifts.shades(x, y))};
    }
  });
}

}  // namespace

std::vector<Guess> search_poses(const PicturePair& pictures, double share, std::size_t count,
                                const Execution& execution) {
  const std::vector<double> scales = scales_to_try(pictures);
  std::vector<Pose> poses;
  for (std::size_t i = 0; i < scales.size(); i += kScalesPerGroup) {
    add_poses(pictures, share,
              std::span(scales).subspan(i, std::min(kScalesPerGroup, scales.size() - i)), execution,
              poses);
  }
  std::ranges::stable_sort(poses, {}, [](const Pose& pose) { return -pose.score; });
  const Box& target = pictures.target.frame();
  std::vector<Guess> guesses;
  for (const Pose& pose : poses) {
    // Blocks find their way from about this far.
    const double near = 0.06 * side_of(target) * std::sqrt(std::abs(determinant(pose.map.matrix)));
    const auto is_alike = [&](const Guess& other) {
      return std::ranges::all_of(
          std::array{target.at(0.2, 0.2), target.at(0.8, 0.2), target.at(0.5, 0.8)},
          [&](Point p) { return distance(pose.map(p), other.sheet(p)) < near; });
    };
    if (guesses.size() == count || !(pose.score > 0)) break;
    if (std::ranges::none_of(guesses, is_alike))
      guesses.push_back({Sheet(pose.map), pose.polarity});
  }
  return guesses;
}

std::optional<Guess> shifted_rival(const PicturePair& pictures, const Guess& guess, double cells) {
  constexpr double kNearlyAsWell = 0.6;
  constexpr Index kPart = 3 * kFourierSide / 4;
  const Overlap overlap(pictures, guess.sheet);
  if (overlap.places.empty()) return std::nullopt;
  const double step = std::max(overlap.finest, overlap.side / cells);
  const Point middle = spread_of(overlap.places).centroid;
  const Grid grid{middle - step * kPart / 2 * Point{1, 1}, step, kPart, kPart};
  const GreyPlane scores = ShiftScores({grid, pictures.source.sample(grid, std::cref(guess.sheet))},
                                       {grid, pictures.target.sample(grid)})
                               .scores;
  const auto at = [&](Index x, Index y) {
    return scores((x + kFourierSide) % kFourierSide, (y + kFourierSide) % kFourierSide);
  };
  double best = kNearlyAsWell * at(0, 0);
  std::optional<Point> shift;
  for (Index y = -kPart / 3; y <= kPart / 3; ++y) {
    for (Index x = -kPart / 3; x <= kPart / 3; ++x) {
      if (x * x + y * y < 16 || !(at(x, y) > best)) continue;
      if (at(x, y) < std::max({at(x - 1, y), at(x + 1, y), at(x, y - 1), at(x, y + 1)})) continue;
      best = at(x, y);
      shift = step * Point{static_cast<double>(x), static_cast<double>(y)};
    }
  }
  if (!shift) return std::nullopt;
  Guess rival = guess;
  rival.sheet.flat *= Sheet(Affine{{}, *shift, {}}).flat;
  rival.sheet.waves_box = {guess.sheet.waves_box.low - *shift, guess.sheet.waves_box.high - *shift};
  return rival;
}

}  // namespace rubbersheet::pictures
