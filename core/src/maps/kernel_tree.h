#pragma once

#include "maps/radial_sum.h"
#include "maps/sum_tree.h"

namespace rubbersheet {

/// RadialSum::kernel_sum(), approximately, at a cost that hardly grows with the number of centres.
class KernelTree final : private Summand {
 public:
  static bool pays_for(const RadialSum& sum);

  /// `tolerances` bounds each channel's error, and is infinite for the third if that is unused.
  /// `steepness` is a channel's typical slope over its tolerance. `sum` must outlive the tree.
  KernelTree(const RadialSum& sum, const Channels& tolerances, double steepness);

  SumAtPoint sum(Point p, bool with_gradient) const;
  double work_at(Point p) const;

 private:
  double gap(const Centre& centre, const Box& box) const override;
  void sum_into(const CentreColumns& centres, Point p, double* channels) const override;
  bool is_accurate(std::span<const Patch::Values> channels, const Box& box) const override;
  std::size_t few() const override;

  const RadialSum& sum_;
  Profile profile_;
  Channels tolerances_;
  double steepness_;
  SumTree tree_;
};

}  // namespace rubbersheet
