// model=surface and model=surface-perspective: two views of one rigid, smooth surface (Bartoli's RA
// and RP warps). A point q goes to H q + g τ(q): H is the homography of the plane through the first
// three centres, g the epipole, and τ a spline of the depths δ at the other centres. An affine
// camera keeps H's last row (0, 0, 1) and g at infinity.
#include "fit/models/models.h"
#include "fit/projective/homography.h"
#include "fit/projective/two_views.h"

namespace rubbersheet {
namespace {

using Eigen::Index;
using Eigen::Matrix3d;
using Eigen::MatrixXd;
using Eigen::Vector3d;
using Eigen::VectorXd;

// The parameters are H's entries, g, then δ.
constexpr Index kDepths = kHomographyEntries + 3;
// Too little to see. It settles depths that the pairs leave open, as on a plane or at the epipole.
constexpr double kLeastSmoothing = 1e-9;
// A curved surface has a horizon of its own, which may lie somewhat nearer than the plane's.
constexpr double kHorizonMargin = 0.25;

class SurfaceProblem final : public TransferProblem {
 public:
  SurfaceProblem(std::span<const Match> given, std::size_t centres, const Options& options,
                 const Execution& execution)
      : frames(given),
        basis(given, centres, options, 0, execution),
        perspective_(options.model == Model::surface_perspective),
        cardinal_(basis.cardinal_rows(given).transpose()) {
    matches = static_cast<Index>(given.size());
    set_smoothing(options.smoothing);
  }

  Index depths() const { return basis.size() - 3; }

  void set_smoothing(double smoothing) {
    penalty.setZero(kDepths + depths(), kDepths + depths());
    penalty.bottomRightCorner(depths(), depths()) =
        std::max(smoothing, kLeastSmoothing) *
        basis.bending().bottomRightCorner(depths(), depths());
  }

  bool evaluate(const VectorXd& x, Index first, VectorXd& residuals,
                MatrixXd* derivatives) const override {
    const Matrix3d h = homography_from(x);
    const Vector3d g = epipole(x);
    const Matrix3d turning =
        (Matrix3d::Identity() - g * g.transpose()) / x.segment<3>(kHomographyEntries).norm();
    for (Index i = 0; i < residuals.size(); i += 2) {
      const Lifted& match = frames.lifted[first + i / 2];
      const auto cardinal = cardinal_.col(first + i / 2).tail(depths());
      const double depth = cardinal.dot(x.tail(depths()));
      const Transfer transfer(h * match.from + depth * g, match, linear_);
      if (!transfer.visible) return false;
      residuals.segment<2>(i) = transfer.residual;
      if (derivatives == nullptr) continue;
      auto columns = derivatives->middleCols(i, 2);
      homography_derivatives(transfer, match, columns);
      columns.middleRows(kHomographyEntries, 3) =
          (linear_ ? 0 : depth) * turning * transfer.derivative;
      for (Index c = 0; c < 2; ++c)
        columns.col(c).tail(depths()) = g.dot(transfer.derivative.col(c)) * cardinal;
      if (perspective_) continue;
      for (const Index frozen : {Index{6}, Index{7}, kDepths - 1}) columns.row(frozen).setZero();
    }
    return true;
  }

  /// The linear start: with the epipole given, the algebraic error is linear in all the rest.
  VectorXd start_from(const Vector3d& g, const Execution& execution) {
    VectorXd x = VectorXd::Zero(kDepths + depths());
    x.segment<3>(kHomographyEntries) = g;
    linear_ = true;
    minimise(*this, x, 2, execution);
    linear_ = false;
    return x;
  }

  static Vector3d epipole(const VectorXd& x) {
    return x.segment<3>(kHomographyEntries).normalized();
  }

  std::shared_ptr<const RatioMap> map_of(const VectorXd& x) const {
    MatrixXd values(basis.size(), 3);
    for (Index k = 0; k < basis.size(); ++k) {
      values.row(k) = homography_from(x) * frames.from.lift(basis.centres()[k].from) +
                      depth_at(x, k) * epipole(x);
    }
    return frames.map_of(basis, values);
  }

  Surface surface_of(const VectorXd& x) const {
    const Vector3d g = epipole(x);
    Matrix3d cross_g;
    cross_g << 0, -g.z(), g.y(), g.z(), 0, -g.x(), -g.y(), g.x(), 0;
    const Matrix3d f =
        (frames.to.matrix().transpose() * cross_g * homography_from(x) * frames.from.matrix())
            .normalized();
    Surface surface{{}, side_of(basis.centres(), &Match::from), {}};
    for (Index i = 0; i < 9; ++i) surface.fundamental[i / 3][i % 3] = f(i / 3, i % 3);
    for (Index k = 0; k < basis.size(); ++k)
      surface.depths.push_back(frames.to.unit * depth_at(x, k));
    return surface;
  }

  const Frames frames;
  const FeatureBasis basis;

 private:
  static double depth_at(const VectorXd& x, Index centre) {
    return centre < 3 ? 0 : x[kDepths + centre - 3];
  }

  bool perspective_;
  bool linear_ = false;
  MatrixXd cardinal_;
};

// The best of the refined linear starts.
double solve_surface(SurfaceProblem& problem, bool perspective, VectorXd& best,
                     const Execution& execution) {
  const Matrix3d affine = affine_fundamental(problem.frames.lifted);
  std::vector<Vector3d> epipoles{{-affine(1, 2), affine(0, 2), 0}};
  if (epipoles[0].norm() < 1e-9) epipoles[0] = Vector3d::UnitX();
  if (perspective) {
    for (const Matrix3d& f : linear_fundamentals(problem.frames.lifted))
      epipoles.push_back(epipole_of(f));
  }
  double least = kInfinity;
  for (const Vector3d& g : epipoles) {
    VectorXd x = problem.start_from(g.normalized(), execution);
    const double cost = minimise(problem, x, 40, execution);
    if (cost < least) std::tie(least, best) = std::pair(cost, x);
  }
  return least;
}

// On a plane, a free epipole settles among the points and turns their noise into violent depths.
// So depth counts only if it explains clearly more than noise would.
bool shows_depth(double flat_cost, double cost, double matches, double depths) {
  constexpr double kExactlyFlat = 1e-18;
  if (flat_cost < kExactlyFlat * matches) return false;
  const double freedom = 2 * matches - kDepths + 1 - depths;
  return freedom < 1 || (flat_cost - cost) / (depths + 2) > 3 * cost / freedom;
}

}  // namespace

Fit fit_surface(std::span<const Match> matches, const Options& options,
                const Execution& execution) {
  const bool perspective = options.model == Model::surface_perspective;
  const std::size_t centres = centre_count(options, matches.size());
  const auto problem = std::make_shared<SurfaceProblem>(matches, centres, options, execution);
  const FittedHomography flat = fit_homography_or_affine(problem->frames, execution);
  const auto as_plane = [&] {
    Fit fit = perspective ? homography_fit(problem->frames, flat.matrix)
                          : fit_affine_model(matches, options, execution);
    fit.smoothing = options.smoothing;
    fit.notices.push_back(
        message("The fit shows no depth, so the scene is taken to be a plane. It has "
                "no epipolar geometry."));
    return fit;
  };

  // Whether there is depth is a question about the pairs, whatever the smoothing.
  VectorXd x;
  problem->set_smoothing(0);
  const double cost = solve_surface(*problem, perspective, x, execution);
  if (cost == kInfinity) return as_plane();
  const bool deep = perspective ? shows_depth(flat.cost, cost, static_cast<double>(matches.size()),
                                              static_cast<double>(problem->depths()))
                                : problem->depths() > 0 &&
                                      x.tail(problem->depths()).lpNorm<Eigen::Infinity>() > 1e-8;
  if (!deep) return as_plane();

  Fit fit{
      .map = nullptr, .smoothing = options.smoothing, .shape = problem->basis.system().basis.shape};
  for (;; fit.smoothing = std::max(1e-5, 10 * fit.smoothing)) {
    problem->set_smoothing(fit.smoothing);
    if (fit.smoothing > 0 && solve_surface(*problem, perspective, x, execution) == kInfinity)
      return as_plane();
    if (!perspective || !has_pole(*problem->map_of(x), *problem->frames.map_of(flat.matrix),
                                  matches, kHorizonMargin))
      break;
    if (fit.smoothing > 1e4) return as_plane();
  }
  if (fit.smoothing != options.smoothing) {
    fit.notices.push_back(message(
        "Smoothing was raised to {0} to keep the surface in front of the camera.", fit.smoothing));
  }
  fit.map = problem->map_of(x);
  fit.surface = problem->surface_of(x);
  fit.leave_one_out = [problem, x](const Execution& later) {
    return problem->frames.in_pixels(leave_one_out_residuals(*problem, x, later));
  };
  return fit;
}

}  // namespace rubbersheet
