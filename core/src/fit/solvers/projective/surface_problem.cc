#include "fit/solvers/projective/surface_problem.h"

#include "fit/constraints/weights.h"

namespace rubbersheet {
namespace {

using Eigen::Index;
using Eigen::Matrix3d;
using Eigen::MatrixXd;
using Eigen::Vector3d;
using Eigen::VectorXd;

// Where the parts begin among the parameters.
constexpr Index kLastRow = 6;
constexpr Index kEpipole = kHomographyEntries;
constexpr Index kDepths = kEpipole + 3;

Vector3d epipole_in(const VectorXd& x) { return x.segment<3>(kEpipole).normalized(); }

double depth_at(const VectorXd& x, Index centre) {
  return centre < 3 ? 0 : x[kDepths + centre - 3];
}

}  // namespace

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
  // Too little to see. It settles depths that the pairs leave open, as on a plane or at the
  // epipole.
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
  // The linear start keeps the epipole.
  const Matrix3d turning = (linear_ ? 0 : 1) * (Matrix3d::Identity() - g * g.transpose()) /
                           x.segment<3>(kEpipole).norm();
  const Index matched = std::clamp<Index>(2 * (std::ssize(lifted) - first), 0, residuals.size());
  for (Index i = 0; i < matched; i += 2) {
    const Lifted& match = lifted[first + i / 2];
    const auto cardinal = cardinal_.col(first + i / 2).tail(depths());
    const double depth = cardinal.dot(x.tail(depths()));
    const Transfer transfer(h * match.from + depth * g, match, linear_);
    if (!transfer.visible) return false;
    residuals.segment<2>(i) = transfer.residual;
    if (derivatives == nullptr) continue;
    auto columns = derivatives->middleCols(i, 2);
    homography_derivatives(transfer, match, columns);
    columns.middleRows(kEpipole, 3) = depth * turning * transfer.derivative;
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
    derivatives->col(i) << VectorXd::Zero(kLastRow), held.segment<2>(1), depth * turning.col(2),
        g.z() * held.tail(depths());
  }
  return true;
}

// With a centre at every match, the least bending already takes the weight off one that is left
// out.
std::optional<VectorXd> SurfaceProblem::lost_with(Index observation) const {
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

}  // namespace rubbersheet
