#include "maps/types/radial_sum_treecode.h"

namespace rubbersheet {
namespace {

// Compact kernels are cheap and come in hundreds of thousands, so large leaves save much memory.
constexpr std::size_t kCompactLeafSize = 192;

}  // namespace

bool RadialSumTreecode::is_worthwhile(const RadialSum& sum) {
  // A leaf's polynomials and near centres cost about as much as summing this many.
  constexpr std::size_t kBreakEven = 128;
  return sum.centres().size() > (sum.basis().is_compact() ? kCompactLeafSize : kBreakEven);
}

RadialSumTreecode::RadialSumTreecode(const RadialSum& sum, const Channels& tolerances,
                                     double steepness)
    : sum_(sum),
      profile_(traits_of(sum.basis().kernel).profile),
      tolerances_(tolerances),
      steepness_(steepness),
      tree_(*this, sum.centres(), tolerances[2] == kInfinity ? 2 : kChannels) {}

SumAtPoint RadialSumTreecode::sum(Point p, bool with_gradient) const {
  const Treecode::Leaf* leaf = tree_.leaf_at(p);
  if (leaf == nullptr) return sum_.kernel_sum(p, with_gradient);
  return leaf->with_far(sum_at(sum_.basis(), leaf->near, p, with_gradient), p);
}

double RadialSumTreecode::work_at(Point p) const {
  const Treecode::Leaf* leaf = tree_.leaf_at(p);
  if (leaf == nullptr) return sum_.work_at(p);
  // The descent and the polynomials cost about a call each.
  return 3 * kWorkOfACall + work_of_sum(sum_.basis(), leaf->near.x.size());
}

double RadialSumTreecode::separation(const Centre& centre, const Box& box) const {
  const double k = sum_.basis().shape;
  double gap = box.distance_to(centre.place);
  if (profile_ == Profile::compact) {
    if (gap >= k) return kInfinity;
    if (box.farthest_from(centre.place) > k) return gap < box.size().x ? 0 : kOnSupportEdge;
  }
  // A rounded kernel is as smooth at its centre as a pointed one is at about k from it.
  if (profile_ == Profile::rounded) gap = length({gap, k / 2});
  return gap / box.size().x;
}

void RadialSumTreecode::accumulate(const CentreColumns& centres, const PointBatch& batch,
                                   std::span<BatchValues> channels) const {
  accumulate_sums(sum_.basis(), centres, batch, channels);
}

bool RadialSumTreecode::is_accurate(std::span<const Patch::Values> channels, const Box& box,
                                    double gap) const {
  // Errors add up over about six levels, but the estimate is itself several times too high.
  constexpr double kLevelShare = 0.25;
  // A polynomial's slope errs by about five times the estimate for each width, at each level.
  constexpr double kSlopeShare = 2e-5;
  const double share =
      std::min(kLevelShare, steepness_ > 0 ? kSlopeShare * steepness_ * box.size().x : 1);
  for (std::size_t c = 0; c < channels.size(); ++c) {
    if (!(truncation_error(chebyshev_coefficients(channels[c])) <=
          safety_factor_at(gap) * share * tolerances_[c]))
      return false;
  }
  return true;
}

std::size_t RadialSumTreecode::leaf_size() const {
  return profile_ == Profile::compact ? kCompactLeafSize : Summand::leaf_size();
}

}  // namespace rubbersheet
