// The coordinate field of a spline. It is a treecode like summation/treecode.h, but its cells are
// those of the output's pixel grid, so that a polynomial becomes a whole cell of pixels in two
// small matrix products. That makes it about a fifth faster than the general field on top of that
// treecode.
//
// At each level, the centres that have become distant are added to the cell's polynomial, provided
// that the polynomial measurably represents them. Only those that are still near at the bottom are
// summed for each pixel, so cusps stay exact.
#include <map>
#include <mutex>
#include <optional>

#include "maps/summation/chebyshev.h"
#include "maps/summation/treecode.h"
#include "maps/types/radial_sum.h"

namespace rubbersheet {
namespace {

// Larger roots would add levels, which share the tolerance, and save little.
constexpr int kRootSize = 512;
// Below this, a centre costs about as much at the nodes of four cells as at the pixels.
constexpr int kLeafSize = 16;
constexpr int kLevels = 6;
static_assert(kLeafSize << (kLevels - 1) == kRootSize);

// Centres are tried in bands, by their distance from the cell in cell widths. Any nearer than the
// last, and the error estimate cannot be trusted.
constexpr std::array kBandStarts{kWellSeparated, 4.0, 2.0, 1.0, 0.5, 0.25};
constexpr std::size_t kTooNear = kBandStarts.size();
constexpr std::size_t kOutOfReach = kTooNear + 1;

struct Node {
  Patch far;
  std::vector<std::uint32_t> near;
};

class RadialSumField final : public Field {
 public:
  RadialSumField(std::shared_ptr<const RadialSum> sum, double step, double tolerance)
      : sum_(std::move(sum)),
        profile_(traits_of(sum_->basis().kernel).profile),
        step_(step),
        level_tolerance_(tolerance / kLevels) {}

  void fill(const Cell& tile, TileCoordinates& out) const override {
    fill_cell(tile, descend(*shared_node(tile.parent()), tile), out);
  }

  // Even if every centre in reach stays near, the limits on a fit keep this within a pixel's time.
  double work_at(int /*x*/, int /*y*/, bool /*carefully*/) const override { return 0; }

 private:
  // Nodes above the tiles serve many tiles, so the recent ones are kept.
  std::shared_ptr<const Node> shared_node(const Cell& cell) const {
    // Enough for a row of roots across 24,000 pixels.
    constexpr std::size_t kMostNodes = 1024;
    {
      const std::lock_guard lock(mutex_);
      if (const auto found = kept_.find(cell); found != kept_.end()) return found->second;
    }
    auto node = std::make_shared<const Node>(
        cell.size == kRootSize ? root(cell) : descend(*shared_node(cell.parent()), cell));
    const std::lock_guard lock(mutex_);
    if (kept_.size() >= kMostNodes) kept_.clear();
    return kept_[cell] = node;
  }

  Node root(const Cell& cell) const {
    const Box box = cell.box(step_);
    const auto xs = nodes_between(box.low.x, box.high.x);
    const auto ys = nodes_between(box.low.y, box.high.y);
    Node node;
    for (std::size_t i = 0; i < node.far.x.size(); ++i) {
      const Point value = sum_->affine() * Point{xs[i % kNodes], ys[i / kNodes]};
      node.far.x[i] = value.x;
      node.far.y[i] = value.y;
    }
    absorb(sum_->centres_reaching(box), box, node);
    return node;
  }

  Node descend(const Node& parent, const Cell& cell) const {
    Node node{parent.far.child(cell.quadrant()), {}};
    absorb(parent.near, cell.box(step_), node);
    return node;
  }

  std::size_t band_of(const Centre& centre, const Box& box) const {
    const double k = sum_->basis().shape;
    double gap = box.distance_to(centre.place);
    if (profile_ == Profile::compact) {
      if (gap >= k) return kOutOfReach;
      // The edge of the support is a kink, and beyond it pixels must stay exactly in place.
      if (box.farthest_from(centre.place) > k) return kTooNear;
    }
    if (level_tolerance_ == 0) return kTooNear;
    // A rounded kernel is as smooth at its centre as a pointed one is at about k from it.
    if (profile_ == Profile::rounded) gap = length({gap, k / 2});
    return std::ranges::count_if(kBandStarts,
                                 [&](double start) { return gap < start * box.size().x; });
  }

  // Moves as many of `candidates` as the tolerance allows into node.far, the rest to node.near.
  void absorb(std::span<const std::uint32_t> candidates, const Box& box, Node& node) const {
    if (candidates.empty()) return;
    const auto xs = nodes_between(box.low.x, box.high.x);
    const auto ys = nodes_between(box.low.y, box.high.y);
    std::array<std::optional<Patch>, kBandStarts.size()> bands;
    std::vector<std::uint8_t> band_numbers(candidates.size());
    for (std::size_t i = 0; i < candidates.size(); ++i) {
      const Centre& centre = sum_->centres()[candidates[i]];
      const std::size_t band = band_numbers[i] = static_cast<std::uint8_t>(band_of(centre, box));
      if (band >= kTooNear) continue;
      std::optional<Patch>& patch = bands[band];
      accumulate_on_grid(sum_->basis(), centre, xs, ys, (patch ? *patch : patch.emplace()).grid());
    }

    // Large weights of opposite signs cancel, so each band is judged together with those beyond it.
    // The nearest band that passes is taken.
    const Patch* beyond = nullptr;
    for (std::optional<Patch>& band : bands) {
      if (!band) continue;
      if (beyond != nullptr) band->add(*beyond);
      beyond = &*band;
    }
    std::size_t taken = bands.size();
    for (; taken > 0; --taken) {
      const std::optional<Patch>& band = bands[taken - 1];
      if (!band || !(taken == 1 || band->error_estimate() <=
                                       safety_factor_at(kBandStarts[taken - 1]) * level_tolerance_))
        continue;
      node.far.add(*band);
      break;
    }
    node.near.reserve(candidates.size());
    for (std::size_t i = 0; i < candidates.size(); ++i) {
      if (band_numbers[i] >= taken && band_numbers[i] != kOutOfReach)
        node.near.push_back(candidates[i]);
    }
  }

  void fill_cell(const Cell& cell, const Node& node, TileCoordinates& out) const {
    if (!node.near.empty() && cell.size > kLeafSize && level_tolerance_ > 0) {
      for (int quadrant = 0; quadrant < 4; ++quadrant) {
        fill_cell(cell.child(quadrant), descend(node, cell.child(quadrant)), out);
      }
      return;
    }
    node.far.fill_pixels(cell.size, out.part(cell));
    if (node.near.empty()) return;
    std::array<double, kTile> xs;
    std::array<double, kTile> ys;
    for (int i = 0; i < cell.size; ++i) {
      xs[i] = (cell.x + i + 0.5) * step_;
      ys[i] = (cell.y + i + 0.5) * step_;
    }
    for (const std::uint32_t index : node.near) {
      accumulate_on_grid(sum_->basis(), sum_->centres()[index], std::span(xs).first(cell.size),
                         std::span(ys).first(cell.size), out.part(cell));
    }
  }

  std::shared_ptr<const RadialSum> sum_;
  Profile profile_;
  double step_;
  double level_tolerance_;
  mutable std::mutex mutex_;
  mutable std::map<Cell, std::shared_ptr<const Node>> kept_;
};

}  // namespace

FieldPtr RadialSum::own_field(const MapPtr& self, double step, double tolerance) const {
  return std::make_shared<RadialSumField>(std::static_pointer_cast<const RadialSum>(self), step,
                                          tolerance);
}

}  // namespace rubbersheet
