#include "region/fade.h"

#include "geometry/box_tree.h"
#include "geometry/neighbours.h"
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

double RegionDepth::full_depth() const {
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

Dual RegionDepth::smooth_at(Point p) const {
  const Box& bounds = outline_->bounds();
  const Point cell = (1 / spacing_) * (bounds.nearest(p) - bounds.low);
  const int column = static_cast<int>(cell.x);
  const int row = static_cast<int>(cell.y);
  const LatticeWeights across{column, cubic_b_splines(cell.x - column, 0),
                              cubic_b_splines(cell.x - column, 1)};
  const LatticeWeights down{row, cubic_b_splines(cell.y - row, 0),
                            cubic_b_splines(cell.y - row, 1)};
  Block& block = block_at(column / kCells, row / kCells);
  Dual depth;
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

Dual RegionDepth::at(Point p, const Dual& exact) const {
  if (spacing_ == 0) return exact;
  const Dual smooth = smooth_at(p);
  const Dual share = smoothstep({exact.value / exact_band(), (1 / exact_band()) * exact.gradient});
  const double change = smooth.value - exact.value;
  return {
      exact.value + share.value * change,
      exact.gradient + share.value * (smooth.gradient - exact.gradient) + change * share.gradient};
}

namespace {

// Points along the side of a square that shares its near edges and pins.
constexpr int kSquare = 8;

double distance_among(std::span<const OutlineEdge> edges, Point p) {
  double least = kInfinity;
  for (const OutlineEdge& edge : edges) {
    const Point away = p - edge.nearest(p);
    least = std::min(least, dot(away, away));
  }
  return std::sqrt(least);
}

using SquareValues = std::array<double, std::size_t{kSquare} * kSquare>;

// What a pin adds to 1 / e in Fade::share_at(), with no gradient and no branch, so that the
// compiler can take several places at once. It is infinite on the pin.
void add_pin_term(const Fade::Pin& pin, const SquareValues& xs, const SquareValues& ys,
                  SquareValues& pin_terms) {
  for (std::size_t i = 0; i < pin_terms.size(); ++i) {
    const double r = distance({xs[i], ys[i]}, pin.place);
    const double rest = 1 - r * pin.rate;
    const double within = 0.5 * (rest + std::abs(rest));
    pin_terms[i] += within * within * within / r;
  }
}

}  // namespace

Fade::Fade(std::shared_ptr<const RegionDepth> depth, std::span<const Point> pins)
    : depth_(std::move(depth)) {
  const Outline& outline = depth_->outline();
  std::vector<Point> shallow;
  for (const Point p : pins) {
    if (outline.distance_from(p, depth_->feather()).value < depth_->feather() &&
        outline.contains(p))
      shallow.push_back(p);
  }
  // Where pins are dense, each need only reach past its neighbours. That bounds the number near any
  // point.
  constexpr std::size_t kNeighbours = 8;
  const Neighbours index(shallow);
  std::vector<Box> boxes;
  for (const Point p : shallow) {
    double reach = 2 * depth_->feather();
    if (shallow.size() > kNeighbours)
      reach = std::clamp(3 * distance(p, shallow[index.nearest(p, kNeighbours + 1).back()]),
                         reach / 1e4, reach);
    pins_.push_back({p, reach, 1 / reach});
    mean_reach_ += reach / static_cast<double>(shallow.size());
    boxes.push_back(Box{p, p}.grown(reach));
  }
  pin_tree_ = std::make_shared<BoxTree>(boxes);
}

void Fade::pins_near(Point p, double reach, std::vector<Pin>& found) const {
  constexpr std::size_t kUsualPins = 64;
  found.clear();
  if (!pins_.empty()) found.reserve(kUsualPins);
  pin_tree_->visit([p](const Box& box) { return box.distance_to(p); }, reach,
                   [&](std::size_t i) {
                     if (distance(p, pins_[i].place) < reach + pins_[i].reach)
                       found.push_back(pins_[i]);
                   });
}

Dual Fade::share_at(Point p, const Dual& depth, std::span<const Pin> pins) const {
  const double left = depth_->full_depth() - depth.value;
  if (depth.value <= 0 || left <= 0) return {left <= 0 ? 1.0 : 0.0};
  // 1 / e.
  Dual near{1 / left, (1 / (left * left)) * depth.gradient};
  for (const Pin& pin : pins) {
    const double r = distance(p, pin.place);
    if (r >= pin.reach) continue;
    // So near, the share is 1 to a double's last digit.
    if (r < 1e-9 * depth.value) return {1};
    const double per_r = 1 / r;
    const double rest = 1 - r * pin.rate;
    near.value += rest * rest * rest * per_r;
    near.gradient = near.gradient -
                    rest * rest * (rest * per_r + 3 * pin.rate) * per_r * per_r * (p - pin.place);
  }
  const double rest = 1 / (1 + depth.value * near.value);
  return smoothstep(
      {1 - rest, rest * rest * (near.value * depth.gradient + depth.value * near.gradient)});
}

Dual Fade::at(Point p, EmptyDisc& known, NearPins& near) const {
  const Outline& outline = depth_->outline();
  const double room = known.radius - distance(p, known.centre);
  if (!(room > 0 ? known.inside : outline.contains(p))) {
    // In pixels: about as far as the next places of a run lie.
    constexpr double kNeighbourhood = 8;
    if (!(room > 0) && outline.bounds().contains(p))
      known = {p, outline.distance_from(p, kNeighbourhood).value, false};
    return {};
  }
  const bool in_exact_band = !(room >= depth_->exact_band());
  const Dual exact = in_exact_band ? outline.distance_from(p, depth_->feather()) : Dual{room};
  if (in_exact_band) known = {p, exact.value, true};
  if (exact.value >= depth_->feather()) return {1};
  if (!pins_.empty() && !(distance(p, near.centre) < near.radius)) {
    // A wider disc would gather many that do not reach `p`.
    constexpr double kShareOfReach = 1.0 / 16;
    near.centre = p;
    near.radius = kShareOfReach * mean_reach_;
    pins_near(p, near.radius, near.pins);
  }
  return share_at(p, in_exact_band ? depth_->at(p, exact) : depth_->smooth_at(p), near.pins);
}

void Fade::fill_grid(Point first, double step, int size, double* shares) const {
  const auto side = static_cast<std::size_t>(size);
  std::vector<char> inside(side * side);
  for (std::size_t row = 0; row < side; ++row) {
    depth_->outline().mark_row(first + Point{0, step * static_cast<double>(row)}, step,
                               std::span(inside).subspan(row * side, side));
  }
  for (int y = 0; y < size; y += kSquare) {
    for (int x = 0; x < size; x += kSquare) {
      fill_square(first + step * Point{1.0 * x, 1.0 * y}, step, &inside[y * side + x], size,
                  shares + y * side + x);
    }
  }
}

void Fade::fill_square(Point first, double step, const char* inside, int stride,
                       double* shares) const {
  const Point half = 0.5 * step * Point{kSquare - 1, kSquare - 1};
  const double radius = length(half);
  const double feather = depth_->feather();
  const double middle = depth_->outline().distance_from(first + half, feather + radius).value;
  const bool uniform = middle >= feather + radius || (middle > radius && inside[0] == 0);
  const bool in_exact_band = middle - radius < depth_->exact_band();
  std::vector<OutlineEdge> edges;
  std::vector<Pin> pins;
  if (!uniform) pins_near(first + half, radius, pins);
  if (!uniform && in_exact_band)
    depth_->outline().edges_near(first + half, std::min(middle + radius, feather) + radius, edges);
  SquareValues pin_terms{};
  if (!pins.empty()) {
    SquareValues xs;
    SquareValues ys;
    for (int row = 0; row < kSquare; ++row) {
      for (int column = 0; column < kSquare; ++column) {
        xs[row * kSquare + column] = first.x + step * column;
        ys[row * kSquare + column] = first.y + step * row;
      }
    }
    for (const Pin& pin : pins) add_pin_term(pin, xs, ys, pin_terms);
  }
  for (int row = 0; row < kSquare; ++row) {
    for (int column = 0; column < kSquare; ++column) {
      const int i = row * stride + column;
      shares[i] = inside[i];
      if (uniform || inside[i] == 0) continue;
      const Point p = first + step * Point{1.0 * column, 1.0 * row};
      const double exact = in_exact_band ? distance_among(edges, p) : 0;
      if (exact >= feather) continue;
      const double depth = (in_exact_band ? depth_->at(p, {exact}) : depth_->smooth_at(p)).value;
      const double left = depth_->full_depth() - depth;
      if (left <= 0) continue;
      const double near = 1 / left + pin_terms[row * kSquare + column];
      shares[i] = depth <= 0 ? 0 : smoothstep({1 - 1 / (1 + depth * near)}).value;
    }
  }
}

}  // namespace rubbersheet
