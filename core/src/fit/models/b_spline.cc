// model=b-spline: free-form deformation. A tensor-product cubic B-spline is fitted by penalised
// least squares to what the best affine map leaves. The penalty is the thin plate's bending energy,
// so that `smoothing` means the same for both models. The cost grows only linearly with the pairs.
#include <numbers>
#include <utility>

#include "base/minimise.h"
#include "base/parallel.h"
#include "fit/constraints/checks.h"
#include "fit/constraints/flat_fit.h"
#include "fit/constraints/scale.h"
#include "fit/models/table.h"
#include "fit/selection/leave_one_out.h"
#include "linear/multifrontal.h"
#include "maps/types/lattice_map.h"

namespace rubbersheet {
namespace {

// The normal equations for the displacements of the control points.
class LatticeSystem {
 public:
  /// `matches` do not lie on one line.
  LatticeSystem(std::vector<Match> matches, const Lattice& lattice, const Execution& execution);

  struct Solution {
    SparseRows matrix;
    Multifrontal factor;
    /// A row for each control point.
    Eigen::MatrixXd moves;
  };

  /// The counted seconds that solve() takes.
  double seconds() const { return unfactorised_.seconds() + step_seconds(2.0 * controls()); }
  Solution solve(double smoothing, const Execution& execution) const;
  MapPtr map_of(const Solution& solution) const;

  double spacing() const { return lattice_.spacing; }
  std::span<const Match> matches() const { return matches_; }
  /// Gives an estimate for every `stride`th match.
  std::vector<ErrorEstimate> estimate_errors(Solution solution, std::size_t stride,
                                             const Execution& execution) const;

 private:
  /// The 16 control points that act on a match.
  struct Support {
    std::array<std::uint32_t, 16> control;
    std::array<double, 16> weight;
  };

  int controls() const { return lattice_.columns() * lattice_.rows(); }
  Support support_of(const Match& match) const;
  /// Calls `use(entry, product of weights)` for every two of the support's control points.
  template <class Matrix, class Use>
  void for_each_entry(Matrix& matrix, const Support& support, const Use& use) const;
  void add_to(SparseRows& matrix, const Support& support, double weight) const;
  static void add_to(Eigen::MatrixXd& values, const Support& support, Point term);
  Point residual_vector(const Match& match, const Support& support,
                        const Eigen::MatrixXd& moves) const;
  void meet_exact(Solution& solution, double weight) const;

  std::vector<Match> matches_;
  std::vector<double> weights_;
  Lattice lattice_;
  Move affine_;
  double usual_weight_;
  double total_weight_ = 0;
  /// The area of a cell, with the matches' RMS radius as the unit.
  double cell_area_;
  SparseRows bending_;
  SparseRows data_;
  Eigen::MatrixXd right_side_;
  Multifrontal unfactorised_{{}};
};

// The Gram matrix of the B-splines' derivatives along one axis, by Gauss-Legendre quadrature, which
// is exact for them. Entry j of row i is for the splines i and i + j - 3.
std::vector<std::array<double, 7>> spline_products(int cells, int derivative) {
  constexpr std::array kGaussNodes{0.0694318442029737, 0.3300094782075719, 0.6699905217924281,
                                   0.9305681557970263};
  constexpr std::array kGaussWeights{0.1739274225687269, 0.3260725774312731, 0.3260725774312731,
                                     0.1739274225687269};
  std::vector<std::array<double, 7>> products(cells + 3);
  for (std::size_t node = 0; node < kGaussNodes.size(); ++node) {
    const std::array<double, 4> b = cubic_b_splines(kGaussNodes[node], derivative);
    for (int cell = 0; cell < cells; ++cell) {
      for (int i = 0; i < 4; ++i) {
        for (int j = 0; j < 4; ++j)
          products[cell + i][j - i + 3] += kGaussWeights[node] * b[i] * b[j];
      }
    }
  }
  return products;
}

// The integral of f_xx² + 2 f_xy² + f_yy², for cells of size 1.
SparseRows bending_matrix(const Lattice& lattice) {
  const std::array x{spline_products(lattice.cells_x, 0), spline_products(lattice.cells_x, 1),
                     spline_products(lattice.cells_x, 2)};
  const std::array y{spline_products(lattice.cells_y, 0), spline_products(lattice.cells_y, 1),
                     spline_products(lattice.cells_y, 2)};
  SparseRows matrix;
  for (int row = 0; row < lattice.rows(); ++row) {
    for (int column = 0; column < lattice.columns(); ++column) {
      auto& entries = matrix.rows.emplace_back();
      for (int j = std::max(0, row - 3); j < std::min(lattice.rows(), row + 4); ++j) {
        for (int i = std::max(0, column - 3); i < std::min(lattice.columns(), column + 4); ++i) {
          const auto term = [&](int by_x, int by_y) {
            return x[by_x][column][i - column + 3] * y[by_y][row][j - row + 3];
          };
          entries.push_back({static_cast<std::uint32_t>(j * lattice.columns() + i),
                             term(2, 0) + 2 * term(1, 1) + term(0, 2)});
        }
      }
    }
  }
  return matrix;
}

LatticeSystem::LatticeSystem(std::vector<Match> matches, const Lattice& lattice,
                             const Execution& execution)
    : matches_(std::move(matches)),
      weights_(working_weights(matches_)),
      lattice_(lattice),
      affine_(fit_affine(matches_)),
      usual_weight_(usual_weight(matches_)),
      cell_area_(std::pow(lattice.spacing / principal_axes(matches_, &Match::from).radius(), 2)),
      bending_(bending_matrix(lattice)),
      data_(bending_),
      right_side_(Eigen::MatrixXd::Zero(controls(), 2)) {
  execution.checkpoint(0);
  execution.spend(step_seconds(0.5 * static_cast<double>(matches_.size()) + 4.0 * controls()));
  std::vector<Point> places;
  for (int i = 0; i < controls(); ++i) {
    places.push_back(lattice.place_of(i % lattice.columns(), i / lattice.columns()));
    for (SparseRows::Entry& entry : data_.rows[i]) entry.value = 0;
  }
  unfactorised_ = Multifrontal(dissect(bending_, places));
  for (std::size_t i = 0; i < matches_.size(); ++i) {
    const Support support = support_of(matches_[i]);
    add_to(data_, support, weights_[i]);
    add_to(right_side_, support, weights_[i] * (matches_[i].to - affine_ * matches_[i].from));
    total_weight_ += weights_[i];
  }
}

LatticeSystem::Support LatticeSystem::support_of(const Match& match) const {
  const LatticeWeights across = lattice_.across(match.from.x);
  const LatticeWeights down = lattice_.down(match.from.y);
  Support support;
  for (int k = 0; k < 16; ++k) {
    support.control[k] = (down.first + k / 4) * lattice_.columns() + across.first + k % 4;
    support.weight[k] = down.value[k / 4] * across.value[k % 4];
  }
  return support;
}

template <class Matrix, class Use>
void LatticeSystem::for_each_entry(Matrix& matrix, const Support& support, const Use& use) const {
  const int left = static_cast<int>(support.control[0]) % lattice_.columns();
  const int top = static_cast<int>(support.control[0]) / lattice_.columns();
  for (int k = 0; k < 16; ++k) {
    // A row of the matrix holds the control points within three of its own, row by row.
    const int first_column = std::max(0, left + k % 4 - 3);
    const int width = std::min(lattice_.columns(), left + k % 4 + 4) - first_column;
    auto* entries = matrix.rows[support.control[k]].data() +
                    (top - std::max(0, top + k / 4 - 3)) * width + left - first_column;
    for (int j = 0; j < 4; ++j) {
      for (int i = 0; i < 4; ++i)
        use(entries[j * width + i].value, support.weight[k] * support.weight[4 * j + i]);
    }
  }
}

void LatticeSystem::add_to(SparseRows& matrix, const Support& support, double weight) const {
  for_each_entry(matrix, support,
                 [&](double& entry, double product) { entry += weight * product; });
}

void LatticeSystem::add_to(Eigen::MatrixXd& values, const Support& support, Point term) {
  for (int k = 0; k < 16; ++k)
    values.row(support.control[k]) += support.weight[k] * Eigen::RowVector2d(term.x, term.y);
}

Point LatticeSystem::residual_vector(const Match& match, const Support& support,
                                     const Eigen::MatrixXd& moves) const {
  Point residual = affine_ * match.from - match.to;
  for (int k = 0; k < 16; ++k)
    residual = residual + support.weight[k] *
                              Point{moves(support.control[k], 0), moves(support.control[k], 1)};
  return residual;
}

LatticeSystem::Solution LatticeSystem::solve(double smoothing, const Execution& execution) const {
  // The least penalty, as a share of a usual pair's weight. It determines the cells that hold few
  // pairs or none.
  constexpr double kLeastStiffness = 1e-3;
  // The most smoothing, as a multiple of all the pairs' weight. The warp is then flat to five
  // digits, and more would lose its affine part in rounding.
  constexpr double kMostSmoothing = 1e4;
  // An exact match outweighs the matrix's largest entry by this much, so that each round of
  // meet_exact() gains four digits.
  constexpr double kExactOverAll = 1e4;
  const double stiffness =
      kLeastStiffness * usual_weight_ +
      std::min(smoothing, kMostSmoothing * total_weight_) / (8 * std::numbers::pi * cell_area_);
  Solution solution{data_, unfactorised_, {}};
  double largest = 0;
  for (int i = 0; i < controls(); ++i) {
    for (std::size_t k = 0; k < data_.rows[i].size(); ++k) {
      double& value = solution.matrix.rows[i][k].value;
      value += stiffness * bending_.rows[i][k].value;
      largest = std::max(largest, value);
    }
  }
  for (const Match& match : matches_) {
    if (match.exact()) add_to(solution.matrix, support_of(match), kExactOverAll * largest);
  }
  execution.spend(step_seconds(2.0 * controls()));
  if (!solution.factor.factorise(solution.matrix, execution))
    fail(error_codes::kNoSolution,
         message("The fit is too ill-conditioned to use. Set a wider spacing, or add smoothing."));
  meet_exact(solution, kExactOverAll * largest);
  return solution;
}

// The method of multipliers: each round adds the exact matches' remaining residuals to the
// right-hand side.
void LatticeSystem::meet_exact(Solution& solution, double weight) const {
  constexpr int kMostRounds = 12;
  Eigen::MatrixXd right_side = right_side_;
  const auto add_residuals = [&](const Eigen::MatrixXd& moves) {
    double worst = 0;
    for (const Match& match : matches_) {
      if (!match.exact()) continue;
      const Support support = support_of(match);
      const Point residual = residual_vector(match, support, moves);
      add_to(right_side, support, -weight * residual);
      worst = std::max(worst, length(residual));
    }
    return worst;
  };
  add_residuals(Eigen::MatrixXd::Zero(controls(), 2));
  double before = kInfinity;
  for (int round = 0; round < kMostRounds; ++round) {
    solution.moves = solution.factor.solve(right_side);
    const double worst = add_residuals(solution.moves);
    // Stops when they are met to rounding, or when a round no longer helps.
    if (!(worst > 0 && worst < 0.9 * std::exchange(before, worst))) break;
  }
}

MapPtr LatticeSystem::map_of(const Solution& solution) const {
  std::vector<Point> moves;
  for (int i = 0; i < controls(); ++i)
    moves.push_back({solution.moves(i, 0), solution.moves(i, 1)});
  return std::make_shared<LatticeMap>(affine_, lattice_, std::move(moves));
}

std::vector<ErrorEstimate> LatticeSystem::estimate_errors(Solution solution, std::size_t stride,
                                                          const Execution& execution) const {
  // A match with more leverage may set the grid's extent, and a fit without it has another grid.
  constexpr double kReliableLeverage = 0.2;
  constexpr double kLeastRedundancy = 1e-6;
  solution.factor.invert_on(solution.matrix, execution);
  std::vector<ErrorEstimate> estimates((matches_.size() + stride - 1) / stride);
  execution.spend(step_seconds(0.2 * static_cast<double>(estimates.size())));
  parallel_runs(
      estimates.size(), 4096, execution.threads, [&](std::size_t begin, std::size_t end, int) {
        for (std::size_t k = begin; k < end; ++k) {
          const Match& match = matches_[k * stride];
          const Support support = support_of(match);
          double leverage = 0;
          for_each_entry(solution.matrix, support,
                         [&](double entry, double product) { leverage += entry * product; });
          leverage *= weights_[k * stride];
          if (match.exact() || !(1 - leverage > kLeastRedundancy)) continue;
          estimates[k] = {length(residual_vector(match, support, solution.moves)) / (1 - leverage),
                          leverage < kReliableLeverage};
        }
      });
  return estimates;
}

// The spacing at which about so many control points cover a box of this size.
double spacing_for(Point size, double controls) {
  // A strip has four rows of them, however thin it is.
  return std::max(std::sqrt(size.x * size.y / controls), 4 * std::max(size.x, size.y) / controls);
}

Lattice lattice_for(std::span<const Match> matches, const Options& options) {
  // With cells in proportion to the square root of the pairs, more pairs give both more detail and
  // less noise. A few dozen pairs then get a cell each, and 60,000 get one for every forty.
  constexpr double kCellsPerRoot = 6;
  // Exact pairs need enough cells to be met without oscillation.
  constexpr double kCellsPerExact = 6;
  const Box box = Box::around(side_of(matches, &Match::from));
  const double most = options.tune != Tune::none || options.prevent_folds
                          ? limits::kRefittedControls
                          : limits::kControls;
  const double cells =
      std::max(kCellsPerRoot * std::sqrt(matches.size()),
               std::min(kCellsPerExact * static_cast<double>(exact_count(matches)), most / 3));
  const double spacing =
      options.spacing > 0 ? options.spacing : to_three_digits(spacing_for(box.size(), cells));
  const auto cells_along = [&](double side) { return std::max(1.0, std::ceil(side / spacing)); };
  const Point count{cells_along(box.size().x), cells_along(box.size().y)};
  if ((count.x + 3) * (count.y + 3) > most) {
    double wider = spacing_for(box.size(), most);
    while ((box.size().x / wider + 4) * (box.size().y / wider + 4) > most) wider *= 1.02;
    fail(error_codes::kTooLarge,
         message(
             "A grid this fine would take too long with these options. Set spacing to {0} or more.",
             to_three_digits(1.01 * wider)));
  }
  // A cell much larger than the points' extent would leave its bends to rounding.
  const double used = std::min(spacing, 2 * std::max(box.size().x, box.size().y));
  return {box.centre() - 0.5 * used * count, used, static_cast<int>(count.x),
          static_cast<int>(count.y)};
}

std::shared_ptr<const LatticeSystem> pose_lattice(std::span<const Match> matches,
                                                  const Options& options,
                                                  const Execution& execution) {
  std::vector<Match> anchored(matches.begin(), matches.end());
  add_anchors_off_line(anchored);
  const Lattice lattice = lattice_for(anchored, options);
  return std::make_shared<LatticeSystem>(std::move(anchored), lattice, execution);
}

}  // namespace

Fit fit_b_spline(std::span<const Match> matches, const Options& options,
                 const Execution& execution) {
  if (matches.size() <= 2) return fit_similarity_model(matches, options, execution);
  const auto system = pose_lattice(matches, options, execution);
  return {
      .map = system->map_of(system->solve(options.smoothing, execution)),
      .smoothing = options.smoothing,
      .estimate_errors =
          [system, count = matches.size(), smoothing = options.smoothing](const Execution& later) {
            // Among fewer matches than this, leaving one out changes the grid.
            constexpr std::size_t kSteadyGrid = 200;
            auto estimates = system->estimate_errors(system->solve(smoothing, later), 1, later);
            for (ErrorEstimate& e : estimates) e.reliable = e.reliable && count > kSteadyGrid;
            estimates.resize(count);
            return estimates;
          },
      .spacing = system->spacing()};
}

std::optional<Options> tune_b_spline(std::span<const Match> matches, const Options& options,
                                     const Execution& execution) {
  // The score averages over at most this many matches, since more would not move its minimum. The
  // fit still uses them all.
  constexpr std::size_t kMostScored = 40'000;
  if (matches.size() <= 2 || options.tune == Tune::shape) return options;
  const auto system = pose_lattice(matches, options, execution);
  const std::size_t stride = matches.size() / kMostScored + 1;
  std::vector<Match> scored;
  for (std::size_t i = 0; i < system->matches().size(); i += stride)
    scored.push_back(system->matches()[i]);
  const auto score = [&](double smoothing) {
    if (execution.seconds_left() < 5 * system->seconds()) return kInfinity;
    return mean_square_error(scored, errors_of(system->estimate_errors(
                                         system->solve(smoothing, execution), stride, execution)));
  };
  // Tries each power of ten, from smoothing that changes nothing to smoothing that leaves the warp
  // flat.
  const double weight = usual_weight(matches);
  const Minimum best = minimise_on_log_scale(score, 1e-5 * weight, 1e4 * weight, 10);
  if (best.value == kInfinity) return std::nullopt;
  Options tuned = options;
  tuned.smoothing = std::min(best.argument, find_option("smoothing")->range.high);
  return tuned;
}

}  // namespace rubbersheet
