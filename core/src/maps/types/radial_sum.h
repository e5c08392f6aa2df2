// A radial basis function expansion, which is what every spline model fits.
#pragma once

#include "geometry/affine.h"
#include "geometry/neighbours.h"
#include "maps/map.h"
#include "maps/summation/sums.h"

namespace rubbersheet {

/// An affine map plus a weighted kernel around each centre: every spline has this form.
class RadialSum final : public Map {
 public:
  explicit RadialSum(const Move& affine, const Basis& basis = {}, std::vector<Centre> centres = {});

  Point at(Point p) const override;
  Jet jet_at(Point p) const override;
  void evaluate_batch(std::span<Jet> run, bool with_jacobian) const override;
  std::vector<Point> singular_points() const override;
  Motion motion_in(const Box& box) const override;
  double work_at(Point p) const override;
  MapPtr approximation(const MapPtr& self, double tolerance) const override;
  MapPtr known_inverse() const override;
  FieldPtr own_field(const MapPtr& self, double step, double tolerance) const override;

  const Move& affine() const { return affine_; }
  const Basis& basis() const { return basis_; }
  std::span<const Centre> centres() const { return centres_; }

  /// The kernels alone, in every channel.
  SumAtPoint kernel_sum(Point p, bool with_gradient) const;
  /// The map at `p`, given the kernels' sum there.
  Jet with_affine_part(Point p, const SumAtPoint& sum) const;
  /// The indices of the centres whose kernels may be other than 0 in `box`, ascending.
  std::vector<std::uint32_t> centres_reaching(const Box& box) const;

 private:
  bool searches_centres() const;

  Move affine_;
  Basis basis_;
  std::vector<Centre> centres_;
  CentreColumns columns_;
  /// For compact kernels only.
  std::unique_ptr<Neighbours> index_;
};

}  // namespace rubbersheet
