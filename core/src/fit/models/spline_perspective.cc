// model=spline-perspective: a deforming surface seen from close by. This is the DP warp of Bartoli,
// Perriollat and Chambon, "Generalized Thin-Plate Spline Warps" (2007), section 5.2, in their weak
// centre-on-data form.
//
// The warp is a spline in homogeneous coordinates. Its value at each centre is that match's partner
// times an unknown scale d, and the other matches determine the scales. Exact pairs are centres,
// and so are met. The paper finds this warp unstable. The scales are the denominator's values, so
// we penalise how far they bend away from the best homography's denominator, which steadies it.
#include "fit/constraints/scale.h"
#include "fit/models/table.h"
#include "fit/solvers/projective/homography.h"

namespace rubbersheet {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

// The weight of that penalty. It is enough to determine what the pairs leave open, and too little
// to resist real perspective.
constexpr double kUsualStiffness = 1e-3;
// The denominator's tilt is held more loosely than its bending.
constexpr double kTiltShare = 0.1;

// Each centre adds an unknown, and each other match two equations.
double most_centres(double matches) { return std::floor((2 * matches + 1) / 3); }

// The parameters are the change in d from the homography's, in FeatureBasis's plane-first form. The
// constant term is left out, since scaling every d changes nothing.
class ScaleProblem final : public LeastSquaresProblem {
 public:
  ScaleProblem(std::span<const Match> given, const Centres& centres, double smoothing,
               const Execution& execution)
      : normalised(given, false, std::max(smoothing, kUsualStiffness)),
        basis(centres, smoothing, execution),
        flat(fit_homography_or_affine(normalised, execution).matrix),
        cardinal_(basis.cardinal_columns(given, execution)),
        places_(basis.size(), 3),
        partners_(basis.size(), 3) {
    observations = std::ssize(given);
    for (Index k = 0; k < basis.size(); ++k) {
      places_.row(k) = normalised.from.lift(centres.matches[k].from);
      partners_.row(k) = normalised.to.lift(centres.matches[k].to);
    }
    const MatrixXd bending =
        smoothing == 0 ? basis.bending() : FeatureBasis(centres, 0, execution).bending();
    penalty = kUsualStiffness * bending.bottomRightCorner(basis.size() - 1, basis.size() - 1);
    penalty.diagonal().head(2).setConstant(kUsualStiffness * kTiltShare);
  }

  MatrixXd values(const VectorXd& x) const {
    VectorXd change(basis.size());
    change << 0, x;
    const VectorXd d = places_ * flat.row(2).transpose() + basis.values_at_centres(change);
    return d.asDiagonal() * partners_;
  }

  bool evaluate(const VectorXd& x, Index first, VectorXd& residuals,
                MatrixXd* derivatives) const override {
    const MatrixXd at_centres = values(x);
    VectorXd by_scale(basis.size());
    for (Index i = 0; i < residuals.size(); i += 2) {
      const auto cardinal = cardinal_.col(first + i / 2);
      const Transfer transfer(at_centres.transpose() * cardinal, normalised.lifted[first + i / 2],
                              linear);
      if (!transfer.visible) return false;
      residuals.segment<2>(i) = transfer.residual;
      for (Index c = 0; c < 2 && derivatives != nullptr; ++c) {
        by_scale = cardinal.cwiseProduct(partners_ * transfer.derivative.col(c));
        derivatives->col(i + c) << by_scale.dot(places_.col(0)), by_scale.dot(places_.col(1)),
            by_scale.tail(basis.size() - 3);
      }
    }
    return true;
  }

  const NormalisedMatches normalised;
  const FeatureBasis basis;
  const Eigen::Matrix3d flat;
  /// Use the algebraic error, for the linear start.
  bool linear = false;

 private:
  MatrixXd cardinal_;
  MatrixXd places_;
  MatrixXd partners_;
};

}  // namespace

double spline_perspective_seconds(const JobSize& size, const Options& options) {
  constexpr double kUsualIterations = 16;
  const double k = std::min(size.all_centres(), std::max(most_centres(size.pairs), size.exact));
  // Without smoothing a centre's own residual depends on nothing.
  const double dense =
      options.smoothing > 0 || options.tune != Tune::none ? size.pairs : size.pairs - k;
  return product_seconds(2 * size.pairs * k * k) +
         kUsualIterations * iteration_seconds(size.pairs, dense, k);
}

Fit fit_spline_perspective(std::span<const Match> matches, const Options& options,
                           const Execution& execution) {
  const auto all = static_cast<std::size_t>(most_centres(static_cast<double>(matches.size())));
  const std::size_t most = std::max<std::size_t>(3, all - std::min(all, exact_count(matches)));
  const std::size_t count =
      options.centres > 0 ? std::min<std::size_t>(options.centres, most) : most;
  ScaleProblem problem(matches, choose_centres(matches, count, options, execution),
                       options.smoothing, execution);
  const auto flat = problem.normalised.map_of(problem.flat);

  // If the result has a pole, the next attempt is stiffer. The last one keeps the homography's own
  // denominator, which is 0 only at its horizon. So does any attempt that finds the budget spent.
  constexpr int kAttempts = 4;
  constexpr double kStiffening = 30;
  // The denominator is held near the flat one all the way to the horizon.
  constexpr double kMargin = 0.02;
  std::shared_ptr<const RatioMap> map;
  for (int tries = 0; tries <= kAttempts; ++tries, problem.penalty *= kStiffening) {
    VectorXd x = VectorXd::Zero(problem.basis.size() - 1);
    if (tries < kAttempts) {
      problem.linear = true;
      minimise(problem, x, 2, execution);
      problem.linear = false;
      if (!minimise(problem, x, 30, execution)) continue;
    }
    map = problem.normalised.map_of(problem.basis, problem.values(x));
    if (!has_pole(*map, *flat, matches, kMargin, execution)) break;
  }

  Fit fit{.map = map, .smoothing = options.smoothing, .shape = problem.basis.system().basis.shape};
  if (static_cast<std::size_t>(options.centres) > most) {
    fit.notices.push_back(
        {notice_codes::kAdjusted,
         message("With {0} pairs this model can take {1} centres, so that many were used.",
                 matches.size(), most)});
  }
  return fit;
}

}  // namespace rubbersheet
