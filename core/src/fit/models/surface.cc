// model=surface and surface-perspective: two views of one rigid, smooth surface. These are the RA
// and RP warps of Bartoli, Perriollat and Chambon, "Generalized Thin-Plate Spline Warps" (2007),
// sections 4.2 and 5.1.
//
// A point q goes to H q + g τ(q), in homogeneous coordinates. H is the homography of the plane
// through the first three centres, g is the epipole, and τ is a spline of the depths δ at the other
// centres. For an affine camera, H's last row is (0, 0, 1) and g lies at infinity. All three are
// found by minimising the transfer error, from linear estimates of g.
#include "fit/constraints/scale.h"
#include "fit/models/table.h"
#include "fit/selection/leave_one_out.h"
#include "fit/solvers/projective/homography.h"
#include "fit/solvers/projective/two_views.h"
#include "geometry/statistics.h"

namespace rubbersheet {
namespace {

using Eigen::Index;
using Eigen::Matrix3d;
using Eigen::MatrixXd;
using Eigen::Vector3d;
using Eigen::VectorXd;

// The parameters are H's entries, g, then δ.
class SurfaceProblem final : public TransferProblem {
 public:
  SurfaceProblem(std::span<const Match> matches, NormalisedMatches given, Centres centres,
                 bool perspective, const Execution& execution);

  Eigen::Index depths() const { return basis.size() - 3; }
  bool is_perspective() const { return perspective_; }
  /// The sum of the weights, if every match had the usual one.
  double total_weight() const { return usual_weight_ * static_cast<double>(lifted.size()); }
  double seconds_per_iteration() const;

  void set_smoothing(double smoothing);
  /// Adds a penalty on how far the denominator at `places` is from that of the homography `flat`.
  /// `stiffness` is the weight of all the places together, as a share of total_weight().
  void hold_denominator(std::span<const Point> places, const Eigen::Matrix3d& flat,
                        double stiffness, const Execution& execution);

  /// The linear estimate for the epipole `g`. With that given, the algebraic error is linear in all
  /// the other parameters.
  Eigen::VectorXd start_from(const Eigen::Vector3d& g, const Execution& execution);

  std::shared_ptr<const RatioMap> map_of(const Eigen::VectorXd& x) const;
  Surface surface_of(const Eigen::VectorXd& x) const;

  bool evaluate(const Eigen::VectorXd& x, Eigen::Index first, Eigen::VectorXd& residuals,
                Eigen::MatrixXd* derivatives) const override;
  std::optional<Eigen::VectorXd> constraint_without(Eigen::Index observation) const override;

  const NormalisedMatches normalised;
  const FeatureBasis basis;

 private:
  bool perspective_;
  bool linear_ = false;
  double usual_weight_;
  Eigen::MatrixXd cardinal_;
  /// A column for each held place. Its residual is the product with (1, H's last row, g_z δ).
  Eigen::MatrixXd held_;
};

// Where the parts begin among the parameters.
constexpr Index kLastRow = 6;
constexpr Index kEpipole = kHomographyEntries;
constexpr Index kDepths = kEpipole + 3;

Vector3d epipole_in(const VectorXd& x) { return x.segment<3>(kEpipole).normalized(); }

double depth_at(const VectorXd& x, Index centre) {
  return centre < 3 ? 0 : x[kDepths + centre - 3];
}

SurfaceProblem::SurfaceProblem(std::span<const Match> matches, NormalisedMatches given,
                               Centres centres, bool perspective, const Execution& execution)
    : TransferProblem(given.lifted),
      normalised(std::move(given)),
      basis(std::move(centres), 0, execution),
      perspective_(perspective),
      usual_weight_(usual_weight(matches)),
      cardinal_(basis.cardinal_columns(matches, execution)) {
  set_smoothing(0);
}

double SurfaceProblem::seconds_per_iteration() const {
  const auto all = static_cast<double>(lifted.size());
  const auto centres = static_cast<double>(basis.size());
  return iteration_seconds(all, all - centres, centres + kHomographyEntries);
}

void SurfaceProblem::set_smoothing(double smoothing) {
  // This much smoothing cannot be seen. It determines depths that the pairs leave open, as on a
  // plane or at the epipole.
  constexpr double kLeastSmoothing = 1e-9;
  penalty.setZero(kDepths + depths(), kDepths + depths());
  penalty.bottomRightCorner(depths(), depths()) =
      std::max(smoothing, kLeastSmoothing * usual_weight_) *
      basis.bending().bottomRightCorner(depths(), depths());
}

// The denominator's scale is free, so the flat one is multiplied by its value at the centroid.
void SurfaceProblem::hold_denominator(std::span<const Point> places, const Matrix3d& flat,
                                      double stiffness, const Execution& execution) {
  const MatrixXd rows = basis.cardinal_rows(places, execution);
  const MatrixXd middle = basis.cardinal_rows(std::array{normalised.from.origin}, execution);
  held_.setZero(3 + depths(), (rows.rows() + 1) / 2 * 2);
  for (Index j = 0; j < rows.rows(); ++j) {
    const Vector3d q = normalised.from.lift(places[j]);
    const double expected = flat.row(2).dot(q);
    held_.col(j) << 1 - expected, q.x(), q.y(),
        (rows.row(j) - expected * middle.row(0)).tail(depths()).transpose();
  }
  held_ *= std::sqrt(stiffness * total_weight() / static_cast<double>(places.size()));
  observations = std::ssize(lifted) + held_.cols() / 2;
}

bool SurfaceProblem::evaluate(const VectorXd& x, Index first, VectorXd& residuals,
                              MatrixXd* derivatives) const {
  const Matrix3d h = homography_from(x);
  const Vector3d g = epipole_in(x);
  // The derivative of the unit epipole by its three parameters. The linear estimate holds it fixed.
  const Matrix3d by_epipole = (linear_ ? 0 : 1) * (Matrix3d::Identity() - g * g.transpose()) /
                              x.segment<3>(kEpipole).norm();
  const Index matched = std::clamp<Index>(2 * (std::ssize(lifted) - first), 0, residuals.size());
  for (Index i = 0; i < matched; i += 2) {
    const HomogeneousMatch& match = lifted[first + i / 2];
    const auto cardinal = cardinal_.col(first + i / 2).tail(depths());
    const double depth = cardinal.dot(x.tail(depths()));
    const Transfer transfer(h * match.from + depth * g, match, linear_);
    if (!transfer.visible) return false;
    residuals.segment<2>(i) = transfer.residual;
    if (derivatives == nullptr) continue;
    auto columns = derivatives->middleCols(i, 2);
    homography_derivatives(transfer, match, columns);
    columns.middleRows(kEpipole, 3) = depth * by_epipole * transfer.derivative;
    for (Index c = 0; c < 2; ++c)
      columns.col(c).tail(depths()) = g.dot(transfer.derivative.col(c)) * cardinal;
    if (perspective_) continue;
    for (const Index frozen : {kLastRow, kLastRow + 1, kEpipole + 2}) columns.row(frozen).setZero();
  }
  for (Index i = matched; i < residuals.size(); ++i) {
    const auto held = held_.col(2 * (first - std::ssize(lifted)) + i);
    const double depth = held.tail(depths()).dot(x.tail(depths()));
    residuals[i] = held[0] + held.segment<2>(1).dot(x.segment<2>(kLastRow)) + g.z() * depth;
    if (derivatives == nullptr) continue;
    derivatives->col(i) << VectorXd::Zero(kLastRow), held.segment<2>(1), depth * by_epipole.col(2),
        g.z() * held.tail(depths());
  }
  return true;
}

// Leaving out a match that is a centre also removes that centre's kernel. With a centre at every
// match no constraint is needed for that, since the least smoothing already makes its weight 0.
std::optional<VectorXd> SurfaceProblem::constraint_without(Index observation) const {
  const std::optional<Index> centre = basis.centre_of(observation);
  if (!centre || basis.size() == std::ssize(lifted)) return std::nullopt;
  VectorXd c = VectorXd::Zero(kDepths + depths());
  c.tail(depths()) = basis.weight_of(*centre).tail(depths());
  return c;
}

VectorXd SurfaceProblem::start_from(const Vector3d& g, const Execution& execution) {
  VectorXd x = VectorXd::Zero(kDepths + depths());
  x.segment<3>(kEpipole) = g;
  linear_ = true;
  minimise(*this, x, 2, execution);
  linear_ = false;
  return x;
}

std::shared_ptr<const RatioMap> SurfaceProblem::map_of(const VectorXd& x) const {
  MatrixXd values(basis.size(), 3);
  for (Index k = 0; k < basis.size(); ++k) {
    values.row(k) = homography_from(x) * normalised.from.lift(basis.system().places[k]) +
                    depth_at(x, k) * epipole_in(x);
  }
  return normalised.map_of(basis, values);
}

Surface SurfaceProblem::surface_of(const VectorXd& x) const {
  const Vector3d g = epipole_in(x);
  Matrix3d cross_g;
  cross_g << 0, -g.z(), g.y(), g.z(), 0, -g.x(), -g.y(), g.x(), 0;
  const Matrix3d f =
      (normalised.to.matrix().transpose() * cross_g * homography_from(x) * normalised.from.matrix())
          .normalized();
  Surface surface{{}, basis.system().places, {}};
  for (Index i = 0; i < 9; ++i) surface.fundamental[i / 3][i % 3] = f(i / 3, i % 3);
  for (Index k = 0; k < basis.size(); ++k)
    surface.depths.push_back(normalised.to.unit * depth_at(x, k));
  return surface;
}

// An F-test of the surface against the plane. Depths always explain some noise, and on a plane a
// free epipole settles among the points and turns that noise into extreme depths. So they must
// explain more than chance would.
bool passes_f_test(const SurfaceProblem& problem, double cost, double flat_cost) {
  // Half the logarithm of the F ratio is nearly normal (Fisher's z). A noisy plane passes this many
  // standard deviations once in some hundred fits, although the fit picks the epipole that suits
  // the noise best.
  constexpr double kDeviations = 3.3;
  // An epipole among the points reaches this F ratio on noise alone, however many the points are.
  constexpr double kLeastPerspectiveRatio = 3;
  const auto matches = static_cast<double>(problem.lifted.size());
  const bool perspective = problem.is_perspective();
  const double extra_parameters = static_cast<double>(problem.depths()) + (perspective ? 2 : 1);
  const double degrees_of_freedom =
      2 * matches - (perspective ? kHomographyEntries : 6) - extra_parameters;
  if (degrees_of_freedom < 1) return true;
  const double chance =
      std::exp(kDeviations * std::sqrt(2 / extra_parameters + 2 / degrees_of_freedom));
  return (flat_cost - cost) / extra_parameters >
         std::max(chance, perspective ? kLeastPerspectiveRatio : 0) * cost / degrees_of_freedom;
}

// The residuals of a plane are spatially autocorrelated if the scene is curved, and not if it is
// only noisy.
bool residuals_are_correlated(std::span<const HomogeneousMatch> matches,
                              const Eigen::Matrix3d& affine) {
  constexpr double kDeviations = 3;
  std::vector<Point> places;
  std::vector<Point> residuals;
  for (const HomogeneousMatch& match : matches) {
    const Eigen::Vector3d residual = match.weight * (affine * match.from - match.to);
    places.push_back({match.from.x(), match.from.y()});
    residuals.push_back({residual.x(), residual.y()});
  }
  return morans_z(places, residuals, 3) > kDeviations;
}

// Whether the scene is more than a plane with noise on it. `cost` is that of the best surface
// without smoothing, and `flat` is the best plane.
bool shows_depth(const SurfaceProblem& problem, double cost, const FittedHomography& flat) {
  // A mean square error below this, in normalised coordinates, is only rounding.
  constexpr double kExactlyFlat = 1e-18;
  if (problem.depths() == 0 || flat.cost < kExactlyFlat * problem.total_weight()) return false;
  // Perspective that an affine camera cannot follow would pass for noise in the first test.
  return passes_f_test(problem, cost, flat.cost) ||
         (!problem.is_perspective() && residuals_are_correlated(problem.lifted, flat.matrix));
}

// A curved surface has a horizon of its own, which may lie somewhat nearer than the plane's.
constexpr double kHorizonMargin = 0.25;
// If an iteration takes no more counted seconds than this, every start is refined to the end.
// Otherwise the matches are so many that the starts agree.
constexpr double kQuickIteration = 0.005;

struct SurfaceSolution {
  Eigen::VectorXd x;
  double cost;
};

std::vector<Eigen::Vector3d> linear_epipoles(std::span<const HomogeneousMatch> matches,
                                             bool perspective) {
  const Eigen::Matrix3d affine = affine_fundamental(matches);
  std::vector<Eigen::Vector3d> epipoles{{-affine(1, 2), affine(0, 2), 0}};
  if (epipoles[0].isZero()) epipoles[0] = Eigen::Vector3d::UnitX();
  if (perspective) {
    for (const Eigen::Matrix3d& f : linear_fundamentals(matches)) epipoles.push_back(epipole_of(f));
  }
  return epipoles;
}

// Refines each linear estimate and gives the best. Where that is slow, it refines only `last`, if
// there is one.
std::optional<SurfaceSolution> solve_surface(SurfaceProblem& problem,
                                             std::optional<SurfaceSolution> last,
                                             const Execution& execution) {
  constexpr int kIterations = 40;
  // The counted seconds that one refinement may take, and the iterations that are enough to tell
  // the starts apart.
  constexpr double kSeconds = 2;
  constexpr int kTrialIterations = 3;
  const double each = problem.seconds_per_iteration();
  const bool quick = each <= kQuickIteration;
  if (quick || !last) {
    last.reset();
    for (const Eigen::Vector3d& g : linear_epipoles(problem.lifted, problem.is_perspective())) {
      Eigen::VectorXd x = problem.start_from(g.normalized(), execution);
      const auto cost = quick ? minimise_transfer(problem, x, kIterations, execution)
                              : minimise(problem, x, kTrialIterations, execution);
      if (cost && (!last || *cost < last->cost)) last = {x, *cost};
    }
  }
  if (quick || !last) return last;
  const int iterations = std::clamp(static_cast<int>(kSeconds / each), 4, kIterations);
  last->cost = minimise_transfer(problem, last->x, iterations, execution).value_or(kInfinity);
  return last;
}

// A pole is a place where the denominator reaches 0. It comes from noise, which leaves the
// perspective uncertain. Holding the denominator close to the plane's removes it, and leaves the
// surface its shape. A little smoothing steadies the epipole too, so the amount with the least
// leave-one-out error is added.
class PoleRemoval {
 public:
  PoleRemoval(SurfaceProblem& problem, std::span<const Match> matches, const Eigen::Matrix3d& flat,
              const Execution& execution)
      : problem_(problem), matches_(matches), flat_(flat), execution_(execution) {}

  bool is_found_in(const SurfaceSolution& solution) const {
    return has_pole(*problem_.map_of(solution.x), *problem_.normalised.map_of(flat_), matches_,
                    kHorizonMargin, execution_);
  }

  /// Leaves the problem as it was for the solution given back, and may raise `smoothing`.
  std::optional<SurfaceSolution> remove(const SurfaceSolution& with_pole, double& smoothing) {
    const double given = smoothing;
    std::optional<SurfaceSolution> best = hold(with_pole);
    double stiffness = stiffness_;
    double least = error_of(best);
    // The useful range of thin plates, short of where the surface goes flat.
    for (const double more : {1e-3, 1e-2, 1e-1}) {
      if (more <= given || !is_quick()) continue;
      problem_.set_smoothing(more);
      const std::optional<SurfaceSolution> solution = hold(with_pole);
      if (const double error = error_of(solution); error < least)
        std::tie(least, best, smoothing, stiffness) = std::tuple(error, solution, more, stiffness_);
    }
    problem_.set_smoothing(smoothing);
    set_stiffness(stiffness);
    return best;
  }

 private:
  bool is_quick() const { return problem_.seconds_per_iteration() <= kQuickIteration; }

  void set_stiffness(double stiffness) {
    stiffness_ = stiffness;
    problem_.hold_denominator(pole_probes(matches_, 4), flat_, stiffness, execution_);
  }

  // Solves with the least stiffness that removes the pole.
  std::optional<SurfaceSolution> hold(std::optional<SurfaceSolution> solution) {
    // These run from a stiffness that just matters against usual noise to one that fixes the
    // denominator.
    for (const double stiffness : {1e-4, 1e-2, 1.0, 1e2}) {
      set_stiffness(stiffness);
      solution = solve_surface(problem_, solution, execution_);
      if (solution && !is_found_in(*solution)) return solution;
    }
    return std::nullopt;
  }

  double error_of(const std::optional<SurfaceSolution>& solution) const {
    if (!solution || !is_quick()) return kInfinity;
    return mean_square_error(
        matches_, errors_of(estimate_transfer_errors(problem_, solution->x,
                                                     problem_.normalised.to.unit, execution_)));
  }

  SurfaceProblem& problem_;
  std::span<const Match> matches_;
  const Eigen::Matrix3d& flat_;
  const Execution& execution_;
  double stiffness_ = 0;
};

}  // namespace

double surface_seconds(const JobSize& size, const Options& /*options*/) {
  // Few matches are refined from every start, and to the end.
  constexpr double kFewestIterations = 16;
  constexpr double kQuickIterations = 60;
  const double k = size.all_centres();
  const double each = iteration_seconds(size.pairs, size.pairs - k, k + kHomographyEntries);
  return product_seconds(2 * size.pairs * k * k) + kFewestIterations * each +
         kQuickIterations * std::min(each, kQuickIteration);
}

Fit fit_surface(std::span<const Match> matches, const Options& options,
                const Execution& execution) {
  const bool perspective = options.model == Model::surface_perspective;
  const std::size_t centres = options.centres > 0 ? options.centres : matches.size();
  const auto problem = std::make_shared<SurfaceProblem>(
      matches, NormalisedMatches(matches, true, options.smoothing),
      choose_centres(matches, centres, options, execution), perspective, execution);
  const FittedHomography flat = perspective
                                    ? fit_homography_or_affine(problem->normalised, execution)
                                    : fit_affine_homography(problem->normalised);
  const auto as_plane = [&](const std::string& reason) {
    Fit fit = perspective ? homography_fit(problem->normalised, flat.matrix)
                          : fit_affine_model(matches, options, execution);
    fit.smoothing = options.smoothing;
    fit.notices.push_back({notice_codes::kSimplerModel, reason});
    return fit;
  };

  // Whether there is depth is a question about the pairs, whatever the smoothing.
  std::optional<SurfaceSolution> solution = solve_surface(*problem, {}, execution);
  if (solution && !shows_depth(*problem, solution->cost, flat)) {
    return as_plane(
        message("The fit shows no depth, so the scene is taken to be a plane. It has "
                "no epipolar geometry."));
  }
  if (solution && options.smoothing > 0) {
    problem->set_smoothing(options.smoothing);
    solution = solve_surface(*problem, solution, execution);
  }
  PoleRemoval poles(*problem, matches, flat.matrix, execution);
  double smoothing = options.smoothing;
  if (solution && perspective && poles.is_found_in(*solution))
    solution = poles.remove(*solution, smoothing);
  if (!solution) {
    return as_plane(
        message("No surface in front of both cameras fits these pairs, so the scene is taken to be "
                "a plane."));
  }
  std::vector<Notice> notices;
  if (smoothing != options.smoothing) {
    notices.push_back(
        {notice_codes::kAdjusted,
         message("Smoothing was raised to {0} to keep the surface in front of the camera.",
                 smoothing)});
  }
  return {.map = problem->map_of(solution->x),
          .smoothing = smoothing,
          .shape = problem->basis.system().basis.shape,
          .notices = notices,
          .surface = problem->surface_of(solution->x),
          .estimate_errors = [problem, x = solution->x](const Execution& later) {
            std::vector<ErrorEstimate> estimates =
                estimate_transfer_errors(*problem, x, problem->normalised.to.unit, later);
            for (const std::size_t i : problem->basis.centres().indices)
              estimates[i].reliable = false;
            return estimates;
          }};
}

}  // namespace rubbersheet
