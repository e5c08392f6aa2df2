#include "region/depth.h"

#include "maps/types/lattice_map.h"

namespace rubbersheet {

RegionDepth::RegionDepth(std::shared_ptr<const Outline> outline, double feather)
    : outline_(std::move(outline)), feather_(feather) {
  constexpr double kNodesInFeather = 8;
  constexpr double kLeastSpacing = 2;
  constexpr double kMostBlocks = 1 << 18;
  const double spacing = feather / kNodesInFeather;
  const double across = std::ceil(outline_->bounds().size().x / (kCells * spacing)) + 1;
  const double down = std::ceil(outline_->bounds().size().y / (kCells * spacing)) + 1;
  if (spacing < kLeastSpacing || across * down > kMostBlocks) return;
  spacing_ = spacing;
  blocks_across_ = static_cast<std::size_t>(across);
  blocks_ = std::vector<std::atomic<Block*>>(static_cast<std::size_t>(across * down));
}

RegionDepth::~RegionDepth() {
  for (const std::atomic<Block*>& block : blocks_) delete block.load();
}

double RegionDepth::full() const {
  // The nodes' RMS distance from a place, √(2/3) of their spacing, bounds what smoothing takes off.
  constexpr double kMostLost = 0.82;
  return feather_ - kMostLost * spacing_;
}

RegionDepth::Block& RegionDepth::block_at(int column, int row) const {
  std::atomic<Block*>& slot = blocks_[row * blocks_across_ + column];
  Block* block = slot.load(std::memory_order_acquire);
  if (block != nullptr) return *block;
  auto fresh = std::make_unique<Block>();
  for (std::atomic<float>& node : *fresh) node.store(NAN, std::memory_order_relaxed);
  return slot.compare_exchange_strong(block, fresh.get()) ? *fresh.release() : *block;
}

float RegionDepth::node_value(int column, int row) const {
  const Point p = outline_->bounds().low + spacing_ * Point{1.0 * column, 1.0 * row};
  const double apart = outline_->distance_from(p, 2 * feather_).value;
  return static_cast<float>(outline_->contains(p) ? apart : -apart);
}

Graded RegionDepth::smooth_at(Point p) const {
  const Box& bounds = outline_->bounds();
  const Point cell = (1 / spacing_) * (bounds.nearest(p) - bounds.low);
  const int column = static_cast<int>(cell.x);
  const int row = static_cast<int>(cell.y);
  const LatticeWeights across{column, cubic_b_splines(cell.x - column, 0),
                              cubic_b_splines(cell.x - column, 1)};
  const LatticeWeights down{row, cubic_b_splines(cell.y - row, 0),
                            cubic_b_splines(cell.y - row, 1)};
  Block& block = block_at(column / kCells, row / kCells);
  Graded depth;
  for (int j = 0; j < 4; ++j) {
    double value = 0;
    double slope = 0;
    for (int i = 0; i < 4; ++i) {
      std::atomic<float>& slot = block[(row % kCells + j) * kSide + column % kCells + i];
      float node = slot.load(std::memory_order_relaxed);
      if (std::isnan(node)) {
        node = node_value(column + i - 1, row + j - 1);
        slot.store(node, std::memory_order_relaxed);
      }
      value += across.value[i] * node;
      slope += across.slope[i] * node;
    }
    depth.value += down.value[j] * value;
    depth.gradient = depth.gradient + Point{down.value[j] * slope, down.slope[j] * value};
  }
  return {depth.value, (1 / spacing_) * depth.gradient};
}

Graded RegionDepth::at(Point p, const Graded& exact) const {
  if (spacing_ == 0) return exact;
  const Graded smooth = smooth_at(p);
  const Graded share = eased({exact.value / creased(), (1 / creased()) * exact.gradient});
  const double change = smooth.value - exact.value;
  return {
      exact.value + share.value * change,
      exact.gradient + share.value * (smooth.gradient - exact.gradient) + change * share.gradient};
}

}  // namespace rubbersheet
