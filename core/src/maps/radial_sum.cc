#include "maps/radial_sum.h"

#include <numeric>

namespace rubbersheet {

RadialSum::RadialSum(const Affine& affine, const Basis& basis, std::vector<Centre> centres)
    : affine_(affine), basis_(basis), centres_(std::move(centres)) {
  columns_.assign(centres_);
  if (basis_.is_compact()) index_ = std::make_unique<Neighbours>(rough_points());
}

SumAtPoint RadialSum::kernel_sum(Point p, bool with_gradient) const {
  // Summing this many in vector code costs about as much as one search.
  constexpr std::size_t kWorthSearching = 1000;
  if (!index_ || centres_.size() < kWorthSearching)
    return sum_at(basis_, columns_, p, with_gradient);
  std::vector<Centre> near;
  for (const std::uint32_t i : centres_reaching({p, p})) near.push_back(centres_[i]);
  CentreColumns columns;
  columns.assign(near);
  return sum_at(basis_, columns, p, with_gradient);
}

Point RadialSum::at(Point p) const {
  const SumAtPoint sum = kernel_sum(p, false);
  return affine_(p) + Point{sum.value[0], sum.value[1]};
}

Local RadialSum::local(Point p) const {
  const SumAtPoint sum = kernel_sum(p, true);
  const Matrix2& m = affine_.matrix;
  return {affine_(p) + Point{sum.value[0], sum.value[1]},
          {m.xx + sum.d_dx[0], m.xy + sum.d_dy[0], m.yx + sum.d_dx[1], m.yy + sum.d_dy[1]}};
}

std::vector<Point> RadialSum::rough_points() const {
  std::vector<Point> places;
  for (const Centre& centre : centres_) places.push_back(centre.place);
  return places;
}

std::vector<std::uint32_t> RadialSum::centres_reaching(const Box& box) const {
  std::vector<std::uint32_t> found;
  if (index_) {
    index_->within(box.centre(), basis_.shape + length(box.size()) / 2, found);
  } else {
    found.resize(centres_.size());
    std::iota(found.begin(), found.end(), 0);
  }
  return found;
}

Motion RadialSum::motion_in(const Box& box) const {
  if (!index_ || !affine_.is_identity()) return Motion::all;
  Motion motion = Motion::none;
  for (const std::uint32_t i : centres_reaching(box)) {
    if (box.farthest_from(centres_[i].place) < basis_.shape) return Motion::all;
    if (box.distance_to(centres_[i].place) < basis_.shape) motion = Motion::some;
  }
  return motion;
}

MapPtr RadialSum::own_inverse() const {
  return centres_.empty() ? std::make_shared<RadialSum>(affine_.inverted()) : nullptr;
}

}  // namespace rubbersheet
