#include "match/pictures/rivals.h"

#include "base/parallel.h"
#include "match/pictures/shifts.h"

namespace rubbersheet::pictures {
namespace {

using Eigen::Index;

constexpr double kWorthTrying = 0.6;
// In cells: the side of what is compared.
constexpr Index kPart = 3 * kFourierSide / 4;

struct Rival {
  Guess guess;
  double score = 0;
};

Spectra middle_of(const Pyramid& target, const Overlap& overlap, double cells) {
  const double step = std::max(overlap.finest, overlap.side / cells);
  const Point middle = spread_of(overlap.places).centroid;
  const Grid grid{middle - step * kPart / 2 * Point{1, 1}, step, kPart, kPart};
  return {grid, target.sample(grid)};
}

GreyPlane scores_of(const Pyramid& source, const Sheet& sheet, const Spectra& target) {
  return ShiftScores({target.grid, source.sample(target.grid, std::cref(sheet))}, target).scores;
}

// `guess` shifted to the highest peak that is `least` cells away or more.
Rival at_best_shift(const Guess& guess, const GreyPlane& scores, double step, Index least) {
  const auto at = [&](Index x, Index y) {
    return scores((x + kFourierSide) % kFourierSide, (y + kFourierSide) % kFourierSide);
  };
  Rival rival{guess};
  Point shift;
  for (Index y = -kPart / 3; y <= kPart / 3; ++y) {
    for (Index x = -kPart / 3; x <= kPart / 3; ++x) {
      if (x * x + y * y < least * least || !(at(x, y) > rival.score)) continue;
      if (at(x, y) < std::max({at(x - 1, y), at(x + 1, y), at(x, y - 1), at(x, y + 1)})) continue;
      rival.score = at(x, y);
      shift = step * Point{static_cast<double>(x), static_cast<double>(y)};
    }
  }
  rival.guess.sheet.flat *= Sheet(Move{.shift = shift}).flat;
  rival.guess.sheet.waves_box = {guess.sheet.waves_box.low - shift,
                                 guess.sheet.waves_box.high - shift};
  return rival;
}

// `guess`, and then `matrix` about a place in the source.
Guess followed_by(Guess guess, const Matrix2& matrix, Point centre) {
  const Eigen::Matrix3d after = Sheet(affine_through(centre, centre, matrix)).flat;
  guess.sheet.flat = after * guess.sheet.flat;
  guess.sheet.waves *= after.topLeftCorner<2, 2>().transpose();
  return guess;
}

}  // namespace

std::optional<Guess> shifted_rival(const PicturePair& pictures, const Guess& guess, double cells) {
  const Overlap overlap(pictures, guess.sheet);
  if (overlap.places.empty()) return std::nullopt;
  const Spectra target = middle_of(pictures.target, overlap, cells);
  const GreyPlane scores = scores_of(pictures.source, guess.sheet, target);
  const Rival rival = at_best_shift(guess, scores, target.grid.step, 4);
  return rival.score > kWorthTrying * scores(0, 0) ? std::optional(rival.guess) : std::nullopt;
}

std::optional<Guess> symmetric_rival(const PicturePair& pictures, const Guess& guess, int threads) {
  constexpr double kCells = 80;
  const Overlap overlap(pictures, guess.sheet);
  if (overlap.places.empty()) return std::nullopt;
  const Spectra target = middle_of(pictures.target, overlap, kCells);
  const Point middle = spread_of(overlap.places).centroid;
  const Matrix2 slope = guess.sheet.slope_at(middle);
  const Matrix2 across{-1, 0, 0, 1};
  const Matrix2 down{1, 0, 0, -1};
  // The first changes nothing, for comparison.
  const std::array changes{Matrix2{},
                           across * down,
                           across,
                           down,
                           slope * across * inverse(slope),
                           slope * down * inverse(slope)};
  std::array<Rival, changes.size()> rivals;
  parallel_for(changes.size(), threads, [&](std::size_t i, int) {
    const Guess changed = followed_by(guess, changes[i], guess.sheet(middle));
    rivals[i] = at_best_shift(changed, scores_of(pictures.source, changed.sheet, target),
                              target.grid.step, 0);
  });
  const Rival& best =
      *std::ranges::max_element(rivals.begin() + 1, rivals.end(), {}, &Rival::score);
  return best.score > kWorthTrying * rivals[0].score ? std::optional(best.guess) : std::nullopt;
}

}  // namespace rubbersheet::pictures
