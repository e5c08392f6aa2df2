#include "fit/solvers/spline/centres.h"

#include <Eigen/Core>

#include "fit/solvers/spline/problem.h"

namespace rubbersheet {
namespace {

// Farthest-point sampling.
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
  // As shares of the points' radius. Centres that nearly coincide add noise and no freedom worth
  // having, and closer still they make the system singular.
  constexpr double kClosest = 2e-3;
  constexpr double kClosestExact = 2e-4;
  const Spread spread = spread_of(matches, &Match::from);
  if (spread.radius() == 0) fail_for_centres();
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

void fail_for_centres() {
  fail(error_code::kNoSolution,
       message("The fit is too ill-conditioned to use. Use fewer centres or a smaller shape."));
}

}  // namespace rubbersheet
