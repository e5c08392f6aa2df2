// Two views of one rigid, smooth surface (Bartoli's RA and RP warps). A point q goes to H q + g
// τ(q): H is the homography of the plane through the first three centres, g the epipole, and τ a
// spline of the depths δ at the other centres. An affine camera keeps H's last row (0, 0, 1) and g
// at infinity.
#pragma once

#include "fit/solvers/projective/homography.h"

namespace rubbersheet {

/// The parameters are H's entries, g, then δ.
class SurfaceProblem final : public TransferProblem {
 public:
  SurfaceProblem(std::span<const Match> matches, NormalisedMatches given, Centres centres,
                 bool perspective, const Execution& execution);

  Eigen::Index depths() const { return basis.size() - 3; }
  bool is_perspective() const { return perspective_; }
  /// As if every match had the usual weight.
  double total_weight() const { return usual_weight_ * static_cast<double>(lifted.size()); }
  double seconds_per_iteration() const;

  void set_smoothing(double smoothing);
  /// Draws the denominator at `places` towards that of the homography `flat`. `stiffness` is the
  /// weight of all the places against total_weight().
  void hold_denominator(std::span<const Point> places, const Eigen::Matrix3d& flat,
                        double stiffness, const Execution& execution);

  /// The linear start: with the epipole given, the algebraic error is linear in all the rest.
  Eigen::VectorXd start_from(const Eigen::Vector3d& g, const Execution& execution);

  std::shared_ptr<const RatioMap> map_of(const Eigen::VectorXd& x) const;
  Surface surface_of(const Eigen::VectorXd& x) const;

  bool evaluate(const Eigen::VectorXd& x, Eigen::Index first, Eigen::VectorXd& residuals,
                Eigen::MatrixXd* derivatives) const override;
  std::optional<Eigen::VectorXd> lost_with(Eigen::Index observation) const override;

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

}  // namespace rubbersheet
