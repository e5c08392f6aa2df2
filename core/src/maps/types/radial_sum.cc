#include "maps/types/radial_sum.h"

#include <numeric>

#include "maps/map.h"
#include "maps/types/radial_sum_treecode.h"

namespace rubbersheet {
namespace {

class FastRadialSum final : public Approximation {
 public:
  FastRadialSum(const MapPtr& owner, const RadialSum& sum, double tolerance)
      : Approximation(owner),
        sum_(sum),
        tree_(sum, {tolerance, tolerance, kInfinity},
              frobenius_norm(sum.affine().linear) / tolerance) {}

  Point at(Point p) const override { return sum_.with_affine_part(p, tree_.sum(p, false)).value; }
  Jet jet_at(Point p) const override { return sum_.with_affine_part(p, tree_.sum(p, true)); }
  void evaluate_batch(std::span<Jet> run, bool with_jacobian) const override {
    if (with_jacobian) return Map::evaluate_batch(run, true);
    tree_.evaluate_batch(run, [this](Point p, const SumAtPoint& sum) {
      return sum_.affine() * p + Point{sum.value[0], sum.value[1]};
    });
  }
  double work_at(Point p) const override { return tree_.work_at(p); }

 private:
  const RadialSum& sum_;
  RadialSumTreecode tree_;
};

}  // namespace

RadialSum::RadialSum(const Move& affine, const Basis& basis, std::vector<Centre> centres)
    : affine_(affine), basis_(basis), centres_(std::move(centres)) {
  columns_.assign(centres_);
  if (basis_.is_compact()) index_ = std::make_unique<Neighbours>(singular_points());
}

bool RadialSum::searches_centres() const {
  // Summing this many in vector code costs about as much as one search.
  constexpr std::size_t kWorthSearching = 1000;
  return index_ && centres_.size() >= kWorthSearching;
}

SumAtPoint RadialSum::kernel_sum(Point p, bool with_gradient) const {
  if (!searches_centres()) return sum_at(basis_, columns_, p, with_gradient);
  std::vector<Centre> near;
  for (const std::uint32_t i : centres_reaching({p, p})) near.push_back(centres_[i]);
  CentreColumns columns;
  columns.assign(near);
  return sum_at(basis_, columns, p, with_gradient);
}

double RadialSum::work_at(Point p) const {
  // Finding, sorting and gathering a centre, as against summing it.
  constexpr double kWorkOfFinding = 40;
  if (!searches_centres()) return kWorkOfACall + work_of_sum(basis_, centres_.size());
  return kWorkOfACall + kWorkOfFinding * static_cast<double>(centres_reaching({p, p}).size());
}

MapPtr RadialSum::approximation(const MapPtr& self, double tolerance) const {
  if (!RadialSumTreecode::is_worthwhile(*this)) return nullptr;
  return std::make_shared<FastRadialSum>(self, *this, tolerance);
}

Point RadialSum::at(Point p) const {
  const SumAtPoint sum = kernel_sum(p, false);
  return affine_ * p + Point{sum.value[0], sum.value[1]};
}

Jet RadialSum::jet_at(Point p) const { return with_affine_part(p, kernel_sum(p, true)); }

void RadialSum::evaluate_batch(std::span<Jet> run, bool with_jacobian) const {
  if (with_jacobian || searches_centres()) return Map::evaluate_batch(run, with_jacobian);
  for_each_batch(run, [this](const PointBatch& batch) {
    alignas(64) std::array<BatchValues, 2> sums{};
    accumulate_sums(basis_, columns_, batch, sums);
    for (std::size_t i = 0; i < batch.count; ++i)
      batch.owners[i]->value = affine_ * batch[i] + Point{sums[0][i], sums[1][i]};
  });
}

Jet RadialSum::with_affine_part(Point p, const SumAtPoint& sum) const {
  const Matrix2& m = affine_.linear;
  return {affine_ * p + Point{sum.value[0], sum.value[1]},
          {m.xx + sum.d_dx[0], m.xy + sum.d_dy[0], m.yx + sum.d_dx[1], m.yy + sum.d_dy[1]}};
}

std::vector<Point> RadialSum::singular_points() const {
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
  if (!index_ || affine_ != Move{}) return Motion::all;
  if (centres_.empty() || !is_finite(box.centre())) return Motion::none;
  // The nearest centre usually settles it, however many are in reach.
  const Point nearest = centres_[index_->nearest(box.centre(), 1)[0]].place;
  if (box.farthest_from(nearest) < basis_.shape) return Motion::all;
  Motion motion = Motion::none;
  for (const std::uint32_t i : centres_reaching(box)) {
    if (box.farthest_from(centres_[i].place) < basis_.shape) return Motion::all;
    if (box.distance_to(centres_[i].place) < basis_.shape) motion = Motion::some;
  }
  return motion;
}

MapPtr RadialSum::known_inverse() const {
  return centres_.empty() ? std::make_shared<RadialSum>(inverted(affine_)) : nullptr;
}

}  // namespace rubbersheet
