#include "maps/types/shepard_map.h"

#include "maps/map.h"
#include "maps/summation/treecode.h"

namespace rubbersheet {
namespace {

Jet moved_by_mean(Point p, const SumAtPoint& sum) {
  const double share = 1 / sum.value[2];
  const Point move = share * Point{sum.value[0], sum.value[1]};
  const auto slope = [&](const Channels& d) { return share * (Point{d[0], d[1]} - d[2] * move); };
  const Point by_x = slope(sum.d_dx);
  const Point by_y = slope(sum.d_dy);
  return {p + move, {1 + by_x.x, by_y.x, by_x.y, 1 + by_y.y}};
}

Point move_of(const Centre& pair) {
  return (1 / pair.weight[2]) * Point{pair.weight[0], pair.weight[1]};
}

double work_of_pairs(std::size_t pairs, double falloff) {
  return (falloff == 2 ? 0.5 : 2.5) * static_cast<double>(pairs);
}

// Interpolating the sums of distant pairs changes each one's weight by a small fraction, and the
// result by that fraction of the range of the moves.
class FastShepard final : public Approximation, private Summand {
 public:
  FastShepard(const MapPtr& owner, std::span<const Centre> pairs, double falloff, double tolerance)
      : Approximation(owner),
        map_(static_cast<const ShepardMap&>(*owner)),
        falloff_(falloff),
        far_gap_(far_gap_for(pairs, falloff, tolerance)),
        tree_(*this, pairs, kChannels) {}

  /// In cell widths. Beyond kWellSeparated the tree cannot serve.
  static double far_gap_for(std::span<const Centre> pairs, double falloff, double tolerance) {
    // Any nearer, and the Jacobian suffers.
    constexpr double kLeastGap = 1;
    Box moves;
    for (const Centre& pair : pairs) moves.add(move_of(pair));
    // At g widths, the first term that degree 7 leaves out of r^-f is, against r^-f itself, about
    // 4 (f + 7 choose 8) / (4 g + 2)^8.
    double factor = 4;
    for (int i = 0; i < 8; ++i) factor *= (falloff + i) / (i + 1);
    return std::max(kLeastGap,
                    (std::pow(factor * length(moves.size()) / tolerance, 0.125) - 2) / 4);
  }

  Point at(Point p) const override { return evaluate(p, false).value; }
  Jet jet_at(Point p) const override { return evaluate(p, true); }
  void evaluate_batch(std::span<Jet> run, bool with_jacobian) const override {
    if (with_jacobian) return Map::evaluate_batch(run, true);
    tree_.for_each_leaf(run, [this](const Treecode::Leaf* leaf, const PointBatch& batch,
                                    std::span<BatchValues> sums) {
      if (leaf != nullptr) accumulate(leaf->near, batch, sums);
      for (std::size_t i = 0; i < batch.count; ++i)
        batch.owners[i]->value = leaf != nullptr
                                     ? batch[i] + (1 / sums[2][i]) * Point{sums[0][i], sums[1][i]}
                                     : map_.at(batch[i]);
    });
  }
  double work_at(Point p) const override {
    const Treecode::Leaf* leaf = tree_.leaf_at(p);
    if (leaf == nullptr) return exact().work_at(p);
    return 2 * kWorkOfACall + work_of_pairs(leaf->near.x.size(), falloff_);
  }

 private:
  double separation(const Centre& pair, const Box& box) const override {
    return box.distance_to(pair.place) >= far_gap_ * box.size().x ? kWellSeparated : 0;
  }
  void accumulate(const CentreColumns& pairs, const PointBatch& batch,
                  std::span<BatchValues> channels) const override {
    map_.accumulate(pairs, batch, channels);
  }
  std::size_t leaf_size() const override { return falloff_ == 2 ? 96 : 32; }

  Jet evaluate(Point p, bool with_jacobian) const {
    const Treecode::Leaf* leaf = tree_.leaf_at(p);
    if (leaf == nullptr) return exact().jet_at(p);
    return moved_by_mean(p, leaf->with_far(map_.sum(leaf->near, p, with_jacobian), p));
  }

  const ShepardMap& map_;
  double falloff_;
  double far_gap_;
  Treecode tree_;
};

}  // namespace

ShepardMap::ShepardMap(std::vector<Centre> pairs, double falloff, double unit)
    : pairs_(std::move(pairs)), falloff_(falloff), unit_(unit) {
  columns_.assign(pairs_);
}

Point ShepardMap::at(Point p) const { return moved_by_mean(p, sum(columns_, p, false)).value; }

Jet ShepardMap::jet_at(Point p) const { return moved_by_mean(p, sum(columns_, p, true)); }

std::vector<Point> ShepardMap::singular_points() const {
  std::vector<Point> places;
  for (const Centre& pair : pairs_) places.push_back(pair.place);
  return places;
}

double ShepardMap::work_at(Point /*p*/) const {
  return kWorkOfACall + work_of_pairs(pairs_.size(), falloff_);
}

MapPtr ShepardMap::approximation(const MapPtr& self, double tolerance) const {
  const bool worth_a_tree = work_of_pairs(pairs_.size(), falloff_) > 2 * kWorkOfACall;
  if (!worth_a_tree || FastShepard::far_gap_for(pairs_, falloff_, tolerance) > kWellSeparated)
    return nullptr;
  return std::make_shared<FastShepard>(self, pairs_, falloff_, tolerance);
}

std::vector<double> ShepardMap::leave_one_out() const {
  std::vector<double> errors;
  CentreColumns others = columns_;
  for (std::size_t i = 0; i < pairs_.size(); ++i) {
    for (auto& channel : others.weight) channel[i] = 0;
    const Point p = pairs_[i].place;
    errors.push_back(
        distance(moved_by_mean(p, sum(others, p, false)).value, p + move_of(pairs_[i])));
    for (std::size_t c = 0; c < kChannels; ++c) others.weight[c][i] = pairs_[i].weight[c];
  }
  return errors;
}

}  // namespace rubbersheet
