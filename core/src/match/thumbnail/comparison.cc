#include "match/thumbnail/comparison.h"

#include <Eigen/Eigenvalues>
#include <functional>
#include <utility>

#include "base/numbers.h"

namespace rubbersheet {
namespace {

// A smooth function of two or three offsets, whose minimum may lie in a narrow valley.
struct Objective {
  std::function<double(const Offsets&)> value;
  /// Only this many of the offsets are varied.
  int dimensions;
};

// A quadratic model of the objective around one position, from finite differences. It also
// remembers the lowest value that it has evaluated.
class QuadraticModel {
 public:
  QuadraticModel(const Objective& objective, const Offsets& position, double step)
      : objective_(objective), position_(position.data()), lowest_position_(position) {
    const double here = probe(Eigen::Vector3d::Zero());
    const Eigen::Matrix3d axes = step * Eigen::Matrix3d::Identity();
    // A dimension that is not varied gets a large curvature, so that it is never the flattest.
    Eigen::Matrix3d curvature = 1e6 * Eigen::Matrix3d::Identity();
    for (int i = 0; i < objective.dimensions; ++i) {
      const double ahead = probe(axes.col(i));
      const double behind = probe(-axes.col(i));
      gradient_[i] = (ahead - behind) / 2;
      curvature(i, i) = ahead + behind - 2 * here;
      for (int j = 0; j < i; ++j) {
        const Eigen::Vector3d diagonal = axes.col(i) + axes.col(j);
        const double along = probe(diagonal) + probe(-diagonal) - 2 * here;
        curvature(i, j) = curvature(j, i) = (along - curvature(i, i) - curvature(j, j)) / 2;
      }
    }
    axes_.compute(curvature);
  }

  double probe(const Eigen::Vector3d& by) {
    const Offsets position{position_[0] + by[0], position_[1] + by[1], position_[2] + by[2]};
    const double value = objective_.value(position);
    if (value < lowest_) std::tie(lowest_, lowest_position_) = std::pair(value, position);
    return value;
  }

  /// The step to the model's minimum, in units of the finite difference. Along a direction that is
  /// too flat to have a minimum nearby, it goes a limited distance downhill.
  Eigen::Vector3d newton_step() const {
    constexpr double kFarthest = 6;
    Eigen::Vector3d step = Eigen::Vector3d::Zero();
    for (int i = 0; i < objective_.dimensions; ++i) {
      const double gradient = gradient_.dot(axes_.eigenvectors().col(i));
      const double curvature = std::max(axes_.eigenvalues()[i], std::abs(gradient) / kFarthest);
      if (curvature > 0) step -= gradient / curvature * axes_.eigenvectors().col(i);
    }
    return step;
  }

  Eigen::Vector3d flattest_direction() const { return axes_.eigenvectors().col(0); }
  const Offsets& lowest_position() const { return lowest_position_; }

 private:
  const Objective& objective_;
  Eigen::Vector3d position_;
  Eigen::Vector3d gradient_ = Eigen::Vector3d::Zero();
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> axes_;
  double lowest_ = kInfinity;
  Offsets lowest_position_;
};

// Minimises by Newton's method from `start`. The finite difference is halved from `widest` down to
// `narrowest`, each time that the steps become shorter than it.
Offsets minimise_by_newton(const Objective& objective, Offsets start, double widest,
                           double narrowest) {
  constexpr int kMostStrides = 6;
  int strides = 0;
  for (double step = widest; step >= narrowest;) {
    QuadraticModel model(objective, start, step);
    model.probe(step * model.newton_step());
    const Offsets last = std::exchange(start, model.lowest_position());
    const double stride = std::hypot(start[0] - last[0], start[1] - last[1], start[2] - last[2]);
    if (stride > 0.9 * step && ++strides < kMostStrides) continue;
    step /= 2;
    strides = 0;
  }
  return start;
}

// The lowest value at this distance from the origin, along each axis and along the flattest
// direction.
double lowest_around(const Objective& objective, double distance) {
  QuadraticModel model(objective, {}, distance / 2);
  double lowest = kInfinity;
  for (const double by : {distance, -distance}) {
    lowest = std::min(lowest, model.probe(by * model.flattest_direction()));
    for (int i = 0; i < objective.dimensions; ++i)
      lowest = std::min(lowest, model.probe(by * Eigen::Vector3d::Unit(i)));
  }
  return lowest;
}

// The exhaustive search compares about this many cells for each shift.
constexpr double kCoarseCells = 200;
// The budget for all searches, in comparisons of one cell, which takes about a second. Only a speck
// in a vast picture, or a sliver, would need more. Measuring a cell, or recording a shift, costs as
// much as kWorkOfMeasuring comparisons.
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

// Appends the best `count` of `candidates` to `kept`, skipping any within `apart` of a better one.
void keep_best(std::vector<ScoredMove> candidates, int count, double apart,
               std::vector<ScoredMove>& kept) {
  for (; count > 0 && !candidates.empty(); --count) {
    kept.push_back(std::ranges::min(candidates, {}, &ScoredMove::mismatch));
    std::erase_if(candidates, [&](const ScoredMove& candidate) {
      return distance(candidate.move.shift, kept.back().move.shift) < apart;
    });
  }
}

}  // namespace

ThumbnailComparison::ThumbnailComparison(const Thumbnail& before, const SummedAreaTable& after)
    : before_(before), after_(after), content_before_(content_of(before.cells)) {}

const ThumbnailComparison::Level& ThumbnailComparison::level(int factor) {
  if (!levels_.contains(factor)) {
    const Cells cells = merge_cells(before_.cells, factor);
    levels_.emplace(factor, Level{cells, GradientField(cells)});
  }
  return levels_.at(factor);
}

double ThumbnailComparison::cell_after(const Move& move) const {
  return mean_scale(move.linear) * std::sqrt(before_.cells.size.x * before_.cells.size.y);
}

// A picture that was shrunk has lost the detail that is finer than two of its pixels.
int ThumbnailComparison::finest_factor(const Matrix2& linear) const {
  if (mean_scale(linear) >= 1) return 1;
  return static_cast<int>(std::ceil(2 / cell_after({linear})));
}

// The new picture's content, mapped back to the thumbnail's orientation and scale.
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

GradientField ThumbnailComparison::gradients_after(const Move& move, const Level& before) const {
  return {measure_cells(before.cells, move, after_), before.gradients};
}

GradientField::Score ThumbnailComparison::score(const Move& move, const Level& before) const {
  return before.gradients.compare(gradients_after(move, before));
}

ScoredMove ThumbnailComparison::evaluate(const Move& move) {
  // This is about the energy of the outline of a dot that is two cells wide.
  constexpr double kLeastEnergy = 4;
  const int factor = finest_factor(move.linear);
  const GradientField::Score found = score(move, level(factor));
  const bool enough =
      found.energy >= kLeastEnergy || found.energy >= 0.9 * level(factor).gradients.total();
  return {move, enough ? found.mismatch : 1};
}

ScoredMove ThumbnailComparison::evaluate_coarsely(const Move& move) {
  return {move, score(move, level(coarse_factor(move.linear))).mismatch};
}

std::vector<ScoredMove> ThumbnailComparison::best_shifts(const Matrix2& linear, double overhang) {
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
  // Unrelated pictures reach this mismatch by chance.
  constexpr double kNoMatch = 0.7;
  std::vector<ScoredMove> inside;
  std::vector<ScoredMove> overhanging;
  for (const Point phase : {Point{0, 0}, Point{0.5, 0}, Point{0, 0.5}, Point{0.5, 0.5}}) {
    const Point first = range.low + Point{phase.x * cell.x, phase.y * cell.y};
    const GradientField gradients(measure_cells(grid, {linear, linear * first}, after_),
                                  before.gradients);
    for (int y = 0; y < down; ++y) {
      for (int x = 0; x < across; ++x) {
        const Point shift = first + Point{x * cell.x, y * cell.y};
        const ScoredMove candidate{{linear, linear * shift},
                                   before.gradients.compare(gradients, x, y).mismatch};
        if (candidate.mismatch < kNoMatch)
          (nested.contains(shift) ? inside : overhanging).push_back(candidate);
      }
    }
  }
  // Several shifts are kept, so that a repeating pattern is recognised as ambiguous.
  std::vector<ScoredMove> kept;
  keep_best(std::move(inside), 6, 1.5 * length(linear * cell), kept);
  keep_best(std::move(overhanging), 3, 1.5 * length(linear * cell), kept);
  return kept;
}

// The centroid of the gradient energy, in the new picture. Scaling or rotating about this point
// disturbs the shift least.
Point ThumbnailComparison::centre_of_detail(const Move& move) {
  const Level& finest = level(1);
  const Box covered = Box::of(after_.rect());
  Point sum;
  double weights = 0;
  for (int y = 0; y < finest.cells.rows; ++y) {
    for (int x = 0; x < finest.cells.columns; ++x) {
      const Point p = move * finest.cells.centre(x, y);
      const double weight = covered.contains(p) ? finest.gradients.at_cell(x, y) : 0;
      sum = sum + weight * p;
      weights += weight;
    }
  }
  return weights > 0 ? (1 / weights) * sum : covered.centre();
}

// Applies offsets to a move. The third one scales or rotates about `pivot`, by as much as moves the
// new picture's furthest corner that many pixels.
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

ScoredMove ThumbnailComparison::refine(Move move, Unknown unknown) {
  const bool exact = unknown == Unknown::nothing;
  const Point pivot = centre_of_detail(move);
  const auto improve = [&](const Level& before, double widest, double narrowest) {
    const auto mismatch = [&](const Offsets& by) {
      return score(adjusted(move, by, unknown, pivot), before).mismatch;
    };
    move = adjusted(move, minimise_by_newton({mismatch, exact ? 2 : 3}, {}, widest, narrowest),
                    unknown, pivot);
  };
  const int finest = finest_factor(move.linear);
  const double cell = cell_after(move);
  for (int factor = coarse_factor(move.linear); factor > finest; factor /= 2)
    improve(level(factor), factor * cell / 2, factor * cell / 4);
  improve(level(finest), finest * cell / 2, finest * cell / 4);
  // The last refinement ignores cells that were painted over, because they would bias it.
  Level unpainted = level(finest);
  unpainted.gradients.ignore_changes(gradients_after(move, unpainted));
  improve(unpainted, finest * cell / 4, std::min(0.25, cell / 8));
  if (!exact) return evaluate(move);

  const Point corner{std::floor(move.shift.x), std::floor(move.shift.y)};
  const std::array<Point, 4> whole{corner, corner + Point{1, 0}, corner + Point{0, 1},
                                   corner + Point{1, 1}};
  const auto mismatch = [&](Point shift) {
    return std::pair(score({move.linear, shift}, unpainted).mismatch, distance(shift, move.shift));
  };
  return evaluate({move.linear, std::ranges::min(whole, {}, mismatch)});
}

bool ThumbnailComparison::is_well_determined(const ScoredMove& candidate, Unknown unknown) {
  const Point pivot = centre_of_detail(candidate.move);
  const auto mismatch = [&](const Offsets& by) {
    return evaluate(adjusted(candidate.move, by, unknown, pivot)).mismatch;
  };
  const double cell = std::max(2.0, cell_after(candidate.move));
  if (unknown != Unknown::nothing)
    return lowest_around({mismatch, 3}, cell) > 1.1 * candidate.mismatch + 2e-3;
  // Detail that lies within one cell looks the same wherever in that cell it is, so a shift of two
  // pixels is tested as well as one of a cell.
  return lowest_around({mismatch, 2}, 2) > candidate.mismatch + 3e-7 &&
         lowest_around({mismatch, 2}, cell) > 1.05 * candidate.mismatch + 1e-4;
}

}  // namespace rubbersheet
