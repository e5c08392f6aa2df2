#include "fit/solvers/spline/lattice_system.h"

#include <numbers>
#include <utility>

#include "base/parallel.h"
#include "fit/constraints/flat_fit.h"
#include "fit/constraints/weights.h"

namespace rubbersheet {
namespace {

// The integrals over all the cells of the products of two B-splines' derivatives, by Gauss's rule,
// which is exact for them. Entry j of row i is for the splines i and i + j - 3.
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

}  // namespace

LatticeSystem::LatticeSystem(std::vector<Match> matches, const Lattice& lattice,
                             const Execution& execution)
    : matches_(std::move(matches)),
      weights_(working_weights(matches_)),
      lattice_(lattice),
      affine_(fit_affine(matches_)),
      usual_weight_(usual_weight(matches_)),
      cell_area_(std::pow(lattice.spacing / spread_of(matches_, &Match::from).radius(), 2)),
      bending_(bending_matrix(lattice)),
      data_(bending_),
      pulls_(Eigen::MatrixXd::Zero(controls(), 2)) {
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
    add_to(pulls_, support, weights_[i] * (matches_[i].to - affine_ * matches_[i].from));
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

void LatticeSystem::add_to(Eigen::MatrixXd& values, const Support& support, Point pull) {
  for (int k = 0; k < 16; ++k)
    values.row(support.control[k]) += support.weight[k] * Eigen::RowVector2d(pull.x, pull.y);
}

Point LatticeSystem::miss_of(const Match& match, const Support& support,
                             const Eigen::MatrixXd& moves) const {
  Point miss = affine_ * match.from - match.to;
  for (int k = 0; k < 16; ++k)
    miss = miss +
           support.weight[k] * Point{moves(support.control[k], 0), moves(support.control[k], 1)};
  return miss;
}

LatticeSystem::Solution LatticeSystem::solve(double smoothing, const Execution& execution) const {
  // Against one pair's pull on one control point. It calms the cells that hold few pairs or none.
  constexpr double kLeastStiffness = 1e-3;
  // Against all the pairs. The warp is then flat to five digits, and more would drown its tilt.
  constexpr double kMostSmoothing = 1e4;
  // Each round of multipliers then gains four digits.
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
    fail(error_code::kNoSolution,
         message("The fit is too ill-conditioned to use. Set a wider spacing, or add smoothing."));
  meet_exact(solution, kExactOverAll * largest);
  return solution;
}

// The method of multipliers: each exact match pulls harder by what it is still missed by.
void LatticeSystem::meet_exact(Solution& solution, double weight) const {
  constexpr int kMostRounds = 12;
  Eigen::MatrixXd pulls = pulls_;
  const auto pull = [&](const Eigen::MatrixXd& moves) {
    double worst = 0;
    for (const Match& match : matches_) {
      if (!match.exact()) continue;
      const Support support = support_of(match);
      const Point miss = miss_of(match, support, moves);
      add_to(pulls, support, -weight * miss);
      worst = std::max(worst, length(miss));
    }
    return worst;
  };
  pull(Eigen::MatrixXd::Zero(controls(), 2));
  double before = kInfinity;
  for (int round = 0; round < kMostRounds; ++round) {
    solution.moves = solution.factor.solve(pulls);
    const double worst = pull(solution.moves);
    // They are met to rounding, or cannot be.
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
  constexpr double kSureLeverage = 0.2;
  constexpr double kLeastRest = 1e-6;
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
          if (match.exact() || !(1 - leverage > kLeastRest)) continue;
          estimates[k] = {length(miss_of(match, support, solution.moves)) / (1 - leverage),
                          leverage < kSureLeverage};
        }
      });
  return estimates;
}

}  // namespace rubbersheet
