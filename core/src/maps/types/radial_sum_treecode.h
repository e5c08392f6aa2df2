// The treecode of a RadialSum, for evaluating it at scattered points.
#pragma once

#include "maps/summation/treecode.h"
#include "maps/types/radial_sum.h"

namespace rubbersheet {

/// RadialSum::kernel_sum(), approximately, at a cost that hardly grows with the number of centres.
class RadialSumTreecode final : private Summand {
 public:
  static bool is_worthwhile(const RadialSum& sum);

  /// `tolerances` bounds each channel's error, and is infinite for the third if that is unused.
  /// `steepness` is a channel's typical slope divided by its tolerance, which sets the accuracy of
  /// the gradients. `sum` must outlive the tree.
  RadialSumTreecode(const RadialSum& sum, const Channels& tolerances, double steepness);

  SumAtPoint sum(Point p, bool with_gradient) const;
  double work_at(Point p) const;

  /// Replaces each finite value of `run` by `finish(value, its sum)`.
  template <class Finish>
  void evaluate_batch(std::span<Jet> run, const Finish& finish) const {
    tree_.for_each_leaf(run, [&](const Treecode::Leaf* leaf, const PointBatch& batch,
                                 std::span<BatchValues> channels) {
      if (leaf != nullptr) accumulate(leaf->near, batch, channels);
      for (std::size_t i = 0; i < batch.count; ++i)
        batch.owners[i]->value = finish(
            batch[i], leaf != nullptr ? sum_in(channels, i) : sum_.kernel_sum(batch[i], false));
    });
  }

 private:
  double separation(const Centre& centre, const Box& box) const override;
  void accumulate(const CentreColumns& centres, const PointBatch& batch,
                  std::span<BatchValues> channels) const override;
  bool is_accurate(std::span<const Patch::Values> channels, const Box& box,
                   double gap) const override;
  std::size_t leaf_size() const override;

  const RadialSum& sum_;
  Profile profile_;
  Channels tolerances_;
  double steepness_;
  Treecode tree_;
};

}  // namespace rubbersheet
