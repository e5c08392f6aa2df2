#include "match/thumbnail/comparison.h"

#include <array>

namespace rubbersheet {
namespace {

// A search looks at about this many cells for each shift.
constexpr double kCoarseCells = 200;
// Cells compared in all searches: about a second. Only a speck in a vast picture, or a sliver,
// would need more. Measuring a cell costs as much as many comparisons, and so does noting a shift.
constexpr double kMostWork = 5e8;
constexpr double kWorkOfMeasuring = 30;

double mean_scale(const Matrix2& linear) { return std::sqrt(std::abs(determinant(linear))); }

Box content_of(const Cells& cells) {
  constexpr float kRounding = 1e-7F;
  Box box;
  for (int y = 0; y < cells.rows; ++y) {
    for (int x = 0; x < cells.columns; ++x) {
      if (std::abs(cells.at(x, y)) < kRounding) continue;
      box.add({cells.centre(x, y) - 0.5 * cells.size, cells.centre(x, y) + 0.5 * cells.size});
    }
  }
  return box;
}

Point smaller_sides(const Box& a, const Box& b) {
  return {std::min(a.size().x, b.size().x), std::min(a.size().y, b.size().y)};
}

// Adds the best `count` of `guesses`, leaving out any that lies within `apart` of a kept one.
void keep_best(std::vector<Guess> guesses, int count, double apart, std::vector<Guess>& kept) {
  for (; count > 0 && !guesses.empty(); --count) {
    kept.push_back(std::ranges::min(guesses, {}, &Guess::mismatch));
    std::erase_if(guesses, [&](const Guess& guess) {
      return distance(guess.move.shift, kept.back().move.shift) < apart;
    });
  }
}

}  // namespace

ThumbnailComparison::ThumbnailComparison(const Thumbnail& before, const AreaSums& after)
    : before_(before), after_(after), content_before_(content_of(before.cells)) {}

const ThumbnailComparison::Level& ThumbnailComparison::level(int factor) {
  if (!levels_.contains(factor)) {
    const Cells cells = merge_cells(before_.cells, factor);
    levels_.emplace(factor, Level{cells, Contrasts(cells)});
  }
  return levels_.at(factor);
}

double ThumbnailComparison::cell_after(const Move& move) const {
  return mean_scale(move.linear) * std::sqrt(before_.cells.size.x * before_.cells.size.y);
}

// A picture that was shrunk has lost what is finer than two of its pixels.
int ThumbnailComparison::finest_factor(const Matrix2& linear) const {
  if (mean_scale(linear) >= 1) return 1;
  return static_cast<int>(std::ceil(2 / cell_after({linear})));
}

// In the thumbnail's orientation and scale.
Box ThumbnailComparison::content_after(const Matrix2& linear) const {
  const Box& box = after_.content();
  const Matrix2 back = inverse(linear);
  return Box::around(std::array{back * box.at(0, 0), back * box.at(1, 0), back * box.at(0, 1),
                                back * box.at(1, 1)});
}

double ThumbnailComparison::scale_of_content(const Matrix2& orientation) const {
  const Point after = content_after(orientation).size();
  return std::max(after.x / content_before_.size().x, after.y / content_before_.size().y);
}

int ThumbnailComparison::coarse_factor(const Matrix2& linear) const {
  const Point shared = smaller_sides(content_before_, content_after(linear));
  const double cells = shared.x * shared.y / (before_.cells.size.x * before_.cells.size.y);
  return std::max(finest_factor(linear),
                  static_cast<int>(std::lround(std::sqrt(cells / kCoarseCells))));
}

Contrasts ThumbnailComparison::contrasts_after(const Move& move, const Level& before) const {
  return {measure_cells(before.cells, move, after_), before.contrasts};
}

Contrasts::Likeness ThumbnailComparison::likeness(const Move& move, const Level& before) const {
  return before.contrasts.compare(contrasts_after(move, before));
}

Guess ThumbnailComparison::judge(const Move& move) {
  // About the outline of a dot that is two cells wide.
  constexpr double kLeastEvidence = 4;
  const int factor = finest_factor(move.linear);
  const Contrasts::Likeness found = likeness(move, level(factor));
  const bool enough =
      found.evidence >= kLeastEvidence || found.evidence >= 0.9 * level(factor).contrasts.total();
  return {move, enough ? found.mismatch : 1};
}

Guess ThumbnailComparison::judge_roughly(const Move& move) {
  return {move, likeness(move, level(coarse_factor(move.linear))).mismatch};
}

std::vector<Guess> ThumbnailComparison::best_shifts(const Matrix2& linear, double overhang) {
  const Level& before = level(coarse_factor(linear));
  const Point cell = before.cells.size;
  const Box after = content_after(linear);
  const Point shared = smaller_sides(content_before_, after);
  const Box nested =
      Box::around(std::array{after.low - content_before_.low, after.high - content_before_.high})
          .grown(std::max(cell.x, cell.y));
  const Box range{nested.low - overhang * shared, nested.high + overhang * shared};
  const double across = std::ceil(range.size().x / cell.x);
  const double down = std::ceil(range.size().y / cell.y);
  const Cells& cells = before.cells;
  const double work = 4 * (across * down * (cells.columns * cells.rows + kWorkOfMeasuring) +
                           (across + cells.columns) * (down + cells.rows) * kWorkOfMeasuring);
  if (!(work_done_ + work < kMostWork)) return {};
  work_done_ += work;

  const Cells grid{cell, cells.columns + static_cast<int>(across),
                   cells.rows + static_cast<int>(down)};
  // Unrelated pictures reach this by chance.
  constexpr double kNoMatch = 0.7;
  std::vector<Guess> inside;
  std::vector<Guess> overhanging;
  for (const Point phase : {Point{0, 0}, Point{0.5, 0}, Point{0, 0.5}, Point{0.5, 0.5}}) {
    const Point first = range.low + Point{phase.x * cell.x, phase.y * cell.y};
    const Contrasts contrasts(measure_cells(grid, {linear, linear * first}, after_),
                              before.contrasts);
    for (int y = 0; y < down; ++y) {
      for (int x = 0; x < across; ++x) {
        const Point shift = first + Point{x * cell.x, y * cell.y};
        const Guess guess{{linear, linear * shift},
                          before.contrasts.compare(contrasts, x, y).mismatch};
        if (guess.mismatch < kNoMatch)
          (nested.contains(shift) ? inside : overhanging).push_back(guess);
      }
    }
  }
  // A pattern that repeats must show more than one of its matches.
  std::vector<Guess> kept;
  keep_best(std::move(inside), 6, 1.5 * length(linear * cell), kept);
  keep_best(std::move(overhanging), 3, 1.5 * length(linear * cell), kept);
  return kept;
}

// In the picture as it is. Scaling or turning about this point least disturbs the shift.
Point ThumbnailComparison::centre_of_detail(const Move& move) {
  const Level& finest = level(1);
  const Box covered = Box::of(after_.rect());
  Point sum;
  double weights = 0;
  for (int y = 0; y < finest.cells.rows; ++y) {
    for (int x = 0; x < finest.cells.columns; ++x) {
      const Point p = move * finest.cells.centre(x, y);
      const double weight = covered.contains(p) ? finest.contrasts.at_cell(x, y) : 0;
      sum = sum + weight * p;
      weights += weight;
    }
  }
  return weights > 0 ? (1 / weights) * sum : covered.centre();
}

// The third offset scales or turns the picture as it is, so that its corners move by that much.
Move ThumbnailComparison::adjusted(const Move& move, const Offsets& by, Unknown unknown,
                                   Point pivot) const {
  const Point shift{by[0], by[1]};
  if (unknown == Unknown::nothing) return {move.linear, move.shift + shift};
  const double t = by[2] / Box::of(after_.rect()).farthest_from(pivot);
  const Matrix2 change = unknown == Unknown::scale
                             ? Matrix2{std::exp(t), 0, 0, std::exp(t)}
                             : Matrix2{std::cos(t), -std::sin(t), std::sin(t), std::cos(t)};
  return {change * move.linear, pivot + change * (move.shift - pivot) + shift};
}

Guess ThumbnailComparison::refine(Move move, Unknown unknown) {
  const bool exact = unknown == Unknown::nothing;
  const Point pivot = centre_of_detail(move);
  const auto improve = [&](const Level& before, double widest, double narrowest) {
    const auto mismatch = [&](const Offsets& by) {
      return likeness(adjusted(move, by, unknown, pivot), before).mismatch;
    };
    move =
        adjusted(move, descend({mismatch, exact ? 2 : 3}, {}, widest, narrowest), unknown, pivot);
  };
  const int finest = finest_factor(move.linear);
  const double cell = cell_after(move);
  for (int factor = coarse_factor(move.linear); factor > finest; factor /= 2)
    improve(level(factor), factor * cell / 2, factor * cell / 4);
  improve(level(finest), finest * cell / 2, finest * cell / 4);
  // Paint would pull the last fraction of a cell its own way.
  Level unpainted = level(finest);
  unpainted.contrasts.ignore_changes(contrasts_after(move, unpainted));
  improve(unpainted, finest * cell / 4, std::min(0.25, cell / 8));
  if (!exact) return judge(move);

  const Point corner{std::floor(move.shift.x), std::floor(move.shift.y)};
  const std::array<Point, 4> whole{corner, corner + Point{1, 0}, corner + Point{0, 1},
                                   corner + Point{1, 1}};
  const auto mismatch = [&](Point shift) {
    return std::pair(likeness({move.linear, shift}, unpainted).mismatch,
                     distance(shift, move.shift));
  };
  return judge({move.linear, std::ranges::min(whole, {}, mismatch)});
}

bool ThumbnailComparison::is_pinned_down(const Guess& guess, Unknown unknown) {
  const Point pivot = centre_of_detail(guess.move);
  const auto mismatch = [&](const Offsets& by) {
    return judge(adjusted(guess.move, by, unknown, pivot)).mismatch;
  };
  const double cell = std::max(2.0, cell_after(guess.move));
  if (unknown != Unknown::nothing)
    return lowest_around({mismatch, 3}, cell) > 1.1 * guess.mismatch + 2e-3;
  // Detail that lies within one cell looks the same wherever in that cell it is.
  return lowest_around({mismatch, 2}, 2) > guess.mismatch + 3e-7 &&
         lowest_around({mismatch, 2}, cell) > 1.05 * guess.mismatch + 1e-4;
}

}  // namespace rubbersheet
