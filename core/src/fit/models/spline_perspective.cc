// model=spline-perspective: a deforming surface seen up close (Bartoli's DP warp), in his weak
// centre-on-data form. Each centre keeps its own partner, scaled by an unknown d, and the other
// pairs determine the d. They are the denominator's values, so penalising how far they bend away
// from the best homography's cures the instability that he reports.
#include "fit/models/models.h"
#include "fit/projective/homography.h"

namespace rubbersheet {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double kUsualStiffness = 1e-3;
// The denominator's tilt is held more loosely than its bending.
constexpr double kTiltShare = 0.1;

// The parameters are the change in d, in the plane-first form less its constant: d's scale is free.
class ScaleProblem final : public TransferProblem {
 public:
  ScaleProblem(std::span<const Match> given, std::size_t centres, const Options& options,
               const Execution& execution)
      : frames(given),
        basis(given, centres, options, options.smoothing, execution),
        flat(fit_homography_or_affine(frames, execution).matrix),
        cardinal_(basis.cardinal_rows(given).transpose()),
        places_(basis.size(), 3),
        partners_(basis.size(), 3) {
    matches = static_cast<Index>(given.size());
    for (Index k = 0; k < basis.size(); ++k) {
      places_.row(k) = frames.from.lift(basis.centres()[k].from);
      partners_.row(k) = frames.to.lift(basis.centres()[k].to);
    }
    const MatrixXd bending = options.smoothing == 0
                                 ? basis.bending()
                                 : FeatureBasis(given, centres, options, 0, execution).bending();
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
      const Transfer transfer(at_centres.transpose() * cardinal, frames.lifted[first + i / 2],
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

  const Frames frames;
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

Fit fit_spline_perspective(std::span<const Match> matches, const Options& options,
                           const Execution& execution) {
  const std::size_t most = (2 * matches.size() + 1) / 3;
  const std::size_t centres = centre_count(options, most);
  const auto problem = std::make_shared<ScaleProblem>(matches, centres, options, execution);
  const auto flat = problem->frames.map_of(problem->flat);

  VectorXd x;
  std::shared_ptr<const RatioMap> map;
  // The last attempt keeps the homography's own denominator, which has no pole but its horizon.
  constexpr int kAttempts = 4;
  for (int attempt = 0; attempt <= kAttempts; ++attempt, problem->penalty *= 30) {
    x = VectorXd::Zero(problem->basis.size() - 1);
    if (attempt < kAttempts) {
      problem->linear = true;
      minimise(*problem, x, 2, execution);
      problem->linear = false;
      if (minimise(*problem, x, 30, execution) == kInfinity) continue;
    }
    map = problem->frames.map_of(problem->basis, problem->values(x));
    if (!has_pole(*map, *flat, matches, 0.02)) break;
  }

  Fit fit{.map = map, .smoothing = options.smoothing, .shape = problem->basis.system().basis.shape};
  if (static_cast<std::size_t>(options.centres) > most) {
    fit.notices.push_back(
        message("With {0} pairs this model can take {1} centres, so that many were used.",
                matches.size(), most));
  }
  return fit;
}

}  // namespace rubbersheet
