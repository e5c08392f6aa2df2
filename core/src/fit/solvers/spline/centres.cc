#include "fit/solvers/spline/centres.h"

#include <Eigen/Core>

#include "base/parallel.h"
#include "fit/solvers/spline/problem.h"
#include "linear/product.h"

namespace rubbersheet {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

// Farthest-point sampling: each new centre is the match that lies farthest from those so far.
class CentrePicker {
 public:
  explicit CentrePicker(std::span<const Match> matches)
      : matches_(matches),
        x_(matches.size()),
        y_(matches.size()),
        apart_(Eigen::ArrayXd::Constant(std::ssize(matches), kInfinity)) {
    for (Eigen::Index i = 0; i < x_.size(); ++i) {
      x_[i] = matches[i].from.x;
      y_[i] = matches[i].from.y;
    }
  }

  void take_triangle(Point centroid) {
    take(highest(squares_from(centroid)));
    take(highest(apart_));
    const Point corner = matches_[taken[0]].from;
    const Point side = matches_[taken[1]].from - corner;
    take(highest((side.x * (y_ - corner.y) - side.y * (x_ - corner.x)).abs()));
  }

  /// False if it lies within `closest` of a centre.
  bool take_if_clear(std::size_t i, double closest) {
    if (!(apart_[static_cast<Eigen::Index>(i)] >= closest * closest)) return false;
    take(i);
    return true;
  }

  std::size_t farthest() const { return highest(apart_); }

  std::vector<std::size_t> taken;
  std::size_t not_exact = 0;

 private:
  static std::size_t highest(const Eigen::ArrayXd& values) {
    return std::find(values.begin(), values.end(), values.maxCoeff()) - values.begin();
  }
  Eigen::ArrayXd squares_from(Point p) const { return (x_ - p.x).square() + (y_ - p.y).square(); }

  void take(std::size_t i) {
    const Point p = matches_[i].from;
    apart_ = apart_.min((x_ - p.x).square() + (y_ - p.y).square());
    taken.push_back(i);
    not_exact += matches_[i].exact() ? 0 : 1;
  }

  std::span<const Match> matches_;
  Eigen::ArrayXd x_;
  Eigen::ArrayXd y_;
  /// The squared distance to the nearest centre.
  Eigen::ArrayXd apart_;
};

}  // namespace

Centres choose_centres(std::span<const Match> matches, std::size_t count, const Options& options,
                       const Execution& execution) {
  // The least distances between centres, as shares of the points' radius. Centres that nearly
  // coincide add noise and no useful freedom, and closer still they make the system singular.
  constexpr double kClosest = 2e-3;
  constexpr double kClosestExact = 2e-4;
  const PrincipalAxes spread = principal_axes(matches, &Match::from);
  if (spread.radius() == 0) fail_ill_conditioned_centres();
  CentrePicker picker(matches);
  picker.take_triangle(spread.centroid);
  for (std::size_t i = 0; i < matches.size(); ++i) {
    if (matches[i].exact()) picker.take_if_clear(i, kClosestExact * spread.radius());
  }
  while (picker.not_exact < count &&
         picker.take_if_clear(picker.farthest(), kClosest * spread.radius())) {
    execution.checkpoint(static_cast<double>(picker.not_exact) / static_cast<double>(count));
  }
  execution.spend(memory_seconds(static_cast<double>(matches.size() * picker.taken.size())));

  Centres centres{{}, std::move(picker.taken), {}};
  for (const std::size_t i : centres.indices) centres.matches.push_back(matches[i]);
  centres.system = {basis_for(centres.matches, spread.radius(), options), spread.centroid,
                    options.affine_part, side_of(centres.matches, &Match::from),
                    std::vector<double>(centres.matches.size())};
  return centres;
}

void fail_ill_conditioned_centres() {
  fail(error_codes::kNoSolution,
       message("The fit is too ill-conditioned to use. Use fewer centres or a smaller shape."));
}

FeatureBasis::FeatureBasis(Centres centres, double smoothing, const Execution& execution)
    : centres_(std::move(centres)) {
  for (Index k = 0; k < size(); ++k) {
    centres_.system.ridge[k] = centres_.matches[k].exact() ? 0 : smoothing;
    centre_of_[centres_.indices[k]] = k;
  }
  transposed_ = cardinal_coefficients(system(), execution).transpose();
  execution.spend(product_seconds(std::pow(size(), 3)) + memory_seconds(20 * std::pow(size(), 2)));
  // Larger coefficients would leave fewer than seven digits in a sum of kernels.
  constexpr double kLargestCoefficient = 1e9;
  if (transposed_.size() == 0 || !(transposed_.lpNorm<Eigen::Infinity>() < kLargestCoefficient))
    fail_ill_conditioned_centres();
}

std::optional<Index> FeatureBasis::centre_of(std::size_t match) const {
  const auto found = centre_of_.find(match);
  return found != centre_of_.end() ? std::optional(found->second) : std::nullopt;
}

MatrixXd FeatureBasis::cardinal_rows(std::span<const Point> places,
                                     const Execution& execution) const {
  constexpr std::size_t kRun = 192;
  MatrixXd rows = MatrixXd::Zero(std::ssize(places), size());
  const auto entries = static_cast<double>(rows.size());
  execution.spend(product_seconds(2 * entries * static_cast<double>(size())) +
                  kernel_seconds(entries) + memory_seconds(2 * entries));
  parallel_runs(
      places.size(), kRun, execution.threads, [&](std::size_t begin, std::size_t end, int) {
        std::vector<Centre> run;
        for (std::size_t i = begin; i < end; ++i) run.push_back({places[i]});
        CentreColumns columns;
        columns.assign(run);
        const Index count = std::ssize(run);
        MatrixXd terms(padded(run.size()), size() + planar());
        for (Index k = 0; k < size(); ++k)
          kernel_row(system().basis, columns, run.size(), system().places[k], terms.col(k).data());
        for (Index i = 0; i < count; ++i) {
          for (Index c = 0; c < planar(); ++c)
            terms(i, size() + c) = system().polynomial_at(run[i].place)[c];
        }
        add_product(block_of(rows).part(static_cast<Index>(begin), 0, count, size()), 1,
                    block_of(terms).part(0, 0, count, terms.cols()), block_of(transposed_));
      });
  return rows;
}

// At a centre without a ridge the column is known, and its exact zeros save later work.
MatrixXd FeatureBasis::cardinal_columns(std::span<const Match> matches,
                                        const Execution& execution) const {
  constexpr std::size_t kColumnsAtOnce = 1536;
  MatrixXd columns = MatrixXd::Zero(size(), std::ssize(matches));
  std::vector<Point> places;
  std::vector<Index> at;
  for (Index i = 0; i < columns.cols(); ++i) {
    if (const auto centre = centre_of(i); centre && system().ridge[*centre] == 0) {
      columns(*centre, i) = 1;
    } else {
      places.push_back(matches[i].from);
      at.push_back(i);
    }
    if (places.size() < kColumnsAtOnce && i + 1 < columns.cols()) continue;
    execution.checkpoint(static_cast<double>(i) / static_cast<double>(columns.cols()));
    const MatrixXd rows = cardinal_rows(places, execution);
    for (Index k = 0; k < rows.rows(); ++k) columns.col(at[k]) = rows.row(k);
    places.clear();
    at.clear();
  }
  return columns;
}

MatrixXd FeatureBasis::plane_first_rows(std::span<const Point> places,
                                        const Execution& execution) const {
  MatrixXd rows = cardinal_rows(places, execution);
  for (Index i = 0; i < rows.rows(); ++i) {
    for (Index c = 0; c < planar(); ++c) rows(i, c) = system().polynomial_at(places[i])[c];
  }
  return rows;
}

Eigen::VectorXd FeatureBasis::weight_of(Index centre) const {
  Eigen::VectorXd c = transposed_.col(centre);
  c.head(planar()).setZero();
  return c;
}

MatrixXd FeatureBasis::bending() const {
  MatrixXd energy = transposed_.leftCols(size());
  energy.topRows(planar()).setZero();
  energy.leftCols(planar()).setZero();
  return energy;
}

MatrixXd FeatureBasis::values_at_centres(MatrixXd plane_first) const {
  const MatrixXd plane = plane_first.topRows(planar());
  plane_first.topRows(planar()).setZero();
  for (Index k = 0; k < size(); ++k) {
    for (Index c = 0; c < planar(); ++c) {
      plane_first.row(k) += system().polynomial_at(system().places[k])[c] * plane.row(c);
    }
  }
  return plane_first;
}

MatrixXd FeatureBasis::coefficients(const MatrixXd& values) const {
  MatrixXd all = MatrixXd::Zero(size() + 3, values.cols());
  all.topRows(transposed_.cols()) = transposed_.transpose().lazyProduct(values);
  return all;
}

}  // namespace rubbersheet
