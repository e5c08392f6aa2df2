#include "match/pictures/poses.h"

#include <numbers>

#include "base/parallel.h"
#include "match/pictures/shifts.h"

namespace rubbersheet::pictures {
namespace {

using Eigen::Index;

constexpr int kTurns = 60;
constexpr int kScalesPerOctave = 6;
// So many neighbouring scales share the source's spectra.
constexpr std::size_t kScalesPerGroup = 5;

// Of the shifts that wrap around to `index`, the one nearest to `usual`.
double unwrapped(Index index, double usual) {
  return usual + std::remainder(static_cast<double>(index) - usual, kFourierSide);
}

struct Pose {
  Move map;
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
    const Move turn{
        {hand * std::cos(angle), -std::sin(angle), hand * std::sin(angle), std::cos(angle)},
        source.centre()};
    const Spectra turned(round, pictures.source.sample(round, [&](Point p) { return turn * p; }));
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
      pose = {affine_through(grid.corner, turn * round.at(shift),
                             turn.linear * Matrix2{scales[s], 0, 0, scales[s]}),
              best, std::copysign(0.5, shifts.shades(x, y))};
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
    const double near = 0.06 * side_of(target) * std::sqrt(std::abs(determinant(pose.map.linear)));
    const auto is_alike = [&](const Guess& other) {
      return std::ranges::all_of(
          std::array{target.at(0.2, 0.2), target.at(0.8, 0.2), target.at(0.5, 0.8)},
          [&](Point p) { return distance(pose.map * p, other.sheet(p)) < near; });
    };
    if (guesses.size() == count || !(pose.score > 0)) break;
    if (std::ranges::none_of(guesses, is_alike))
      guesses.push_back({Sheet(pose.map), pose.polarity});
  }
  return guesses;
}

}  // namespace rubbersheet::pictures
