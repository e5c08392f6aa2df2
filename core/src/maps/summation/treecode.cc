#include "maps/summation/treecode.h"

#include <numeric>

namespace rubbersheet {
namespace {

// Centres are grouped in bands by their separation, and each band is tried as far. Any that are
// nearer than the last band would spoil the Jacobian.
constexpr std::array kTreeBands{kWellSeparated, 4.0, 2.0, 1.0, 0.5};

void add_channels(std::vector<Patch::Values>& total, std::span<const Patch::Values> part) {
  total.resize(std::max(total.size(), part.size()));
  for (std::size_t c = 0; c < part.size(); ++c) {
    for (std::size_t i = 0; i < part[c].size(); ++i) total[c][i] += part[c][i];
  }
}

int quadrant_at(const Box& box, Point p) {
  const Point middle = box.centre();
  return (p.x >= middle.x ? 1 : 0) + (p.y >= middle.y ? 2 : 0);
}

Box quadrant_of(const Box& box, int quadrant) {
  const double u = (quadrant & 1) != 0 ? 0.5 : 0;
  const double v = (quadrant & 2) != 0 ? 0.5 : 0;
  return {box.at(u, v), box.at(u + 0.5, v + 0.5)};
}

}  // namespace

// Until a node turns out to be a leaf, `far` holds values at the nodes of its box.
struct Treecode::Node : Leaf {
  std::vector<std::uint32_t> candidates;
  // Some centre's support covers the whole box, so no part of it has to sum to exactly 0.
  bool covered = false;
  int depth = 0;
  std::unique_ptr<std::array<Slot, 4>> children;
};

SumAtPoint Treecode::Leaf::with_far(SumAtPoint sum, Point p) const {
  std::array<Dual, kChannels> rest{};
  far_at(p, rest.data());
  for (std::size_t c = 0; c < kChannels; ++c) {
    sum.value[c] += rest[c].value;
    sum.d_dx[c] += rest[c].gradient.x;
    sum.d_dy[c] += rest[c].gradient.y;
  }
  return sum;
}

void Treecode::Leaf::far_at(Point p, Dual* out) const {
  if (far.empty()) return;
  const Point scale{1 / box.size().x, 1 / box.size().y};
  evaluate_chebyshev(far, {scale.x * (p.x - box.low.x), scale.y * (p.y - box.low.y)}, out);
  for (std::size_t c = 0; c < far.size(); ++c) {
    out[c].gradient = {scale.x * out[c].gradient.x, scale.y * out[c].gradient.y};
  }
}

Treecode::Treecode(const Summand& summand, std::span<const Centre> centres, std::size_t channels)
    : summand_(summand), centres_(centres), channels_(channels) {
  Box box;
  for (const Centre& centre : centres) box.add(centre.place);
  // With a margin, since a picture usually reaches a little beyond its points.
  first_root_ = Box{box.centre(), box.centre()}.grown(0.6 * std::max(box.size().x, box.size().y));
}

Treecode::~Treecode() = default;

const Treecode::Node* Treecode::root_at(Point p) const {
  Box box = first_root_;
  if (!is_finite(p) || !(box.size().x > 0)) return nullptr;
  std::size_t root = 0;
  for (; !box.contains(p); box = box.grown(1.5 * box.size().x)) {
    if (++root == kRoots) return nullptr;
  }
  return &node_in(roots_[root], nullptr, box, 0);
}

const Treecode::Node& Treecode::child_at(const Node& node, Point p) const {
  const int quadrant = quadrant_at(node.box, p);
  Slot& slot = (*node.children)[quadrant];
  const Node* child = slot.ready.load(std::memory_order_acquire);
  return child != nullptr ? *child
                          : node_in(slot, &node, quadrant_of(node.box, quadrant), quadrant);
}

const Treecode::Leaf* Treecode::leaf_at(Point p) const {
  const Node* node = root_at(p);
  while (node != nullptr && node->children) node = &child_at(*node, p);
  return node;
}

const Treecode::Node& Treecode::node_in(Slot& slot, const Node* parent, const Box& box,
                                        int quadrant) const {
  if (const Node* ready = slot.ready.load(std::memory_order_acquire)) return *ready;
  const std::lock_guard lock(slot.making);
  if (slot.node) return *slot.node;
  auto node = std::make_unique<Node>();
  node->box = box;
  if (parent == nullptr) {
    std::vector<std::uint32_t> all(centres_.size());
    std::iota(all.begin(), all.end(), 0);
    absorb(all, *node);
  } else {
    node->covered = parent->covered;
    node->depth = parent->depth + 1;
    node->far.reserve(parent->far.size());
    for (const Patch::Values& values : parent->far)
      node->far.push_back(quarter_of(values, quadrant));
    absorb(parent->candidates, *node);
  }
  if (should_divide(*node)) {
    node->children = std::make_unique<std::array<Slot, 4>>();
  } else {
    for (Patch::Values& values : node->far) values = chebyshev_coefficients(values);
    node->near = columns_of(node->candidates);
    node->candidates = std::vector<std::uint32_t>();
  }
  slot.node = std::move(node);
  slot.ready.store(slot.node.get(), std::memory_order_release);
  return *slot.node;
}

// Moves as many of `candidates` as is accurate into node.far, and the rest to node.candidates.
void Treecode::absorb(std::span<const std::uint32_t> candidates, Node& node) const {
  std::array<std::vector<std::uint32_t>, kTreeBands.size() + 1> bands;
  std::vector<std::uint32_t> on_edge;
  for (const std::uint32_t index : candidates) {
    const double gap = summand_.separation(centres_[index], node.box);
    if (gap == Summand::kOnSupportEdge) {
      on_edge.push_back(index);
    } else if (gap != kInfinity) {
      bands[std::ranges::count_if(kTreeBands, [&](double start) { return gap < start; })].push_back(
          index);
      node.covered = node.covered || gap > 0;
    }
  }

  // Large weights of opposite signs cancel, so each band is judged with those beyond it.
  std::vector<Patch::Values> total;
  std::vector<Patch::Values> accepted;
  std::size_t taken = 0;
  for (std::size_t band = 0; band < kTreeBands.size(); ++band) {
    if (bands[band].empty()) continue;
    add_channels(total, values_of(bands[band], node.box));
    if (band != 0 && !summand_.is_accurate(total, node.box, kTreeBands[band])) continue;
    accepted = total;
    taken = band + 1;
  }
  add_channels(node.far, accepted);
  for (std::size_t band = taken; band < bands.size(); ++band) {
    node.candidates.insert(node.candidates.end(), bands[band].begin(), bands[band].end());
  }

  if (node.covered && on_edge.size() > summand_.leaf_size()) {
    const std::vector<Patch::Values> values = values_of(on_edge, node.box);
    if (summand_.is_accurate(values, node.box, 0)) return add_channels(node.far, values);
  }
  node.candidates.insert(node.candidates.end(), on_edge.begin(), on_edge.end());
}

std::vector<Patch::Values> Treecode::values_of(std::span<const std::uint32_t> members,
                                               const Box& box) const {
  std::vector<Patch::Values> values(channels_);
  summand_.accumulate(columns_of(members), nodes_of(box), values);
  return values;
}

CentreColumns Treecode::columns_of(std::span<const std::uint32_t> members) const {
  std::vector<Centre> centres;
  centres.reserve(members.size());
  for (const std::uint32_t index : members) centres.push_back(centres_[index]);
  CentreColumns columns;
  columns.assign(centres);
  return columns;
}

// A cell is divided only if many centres lie around it. So whatever the tolerance, each level has
// no more cells than a small multiple of the centres, which bounds the memory.
bool Treecode::should_divide(const Node& node) const {
  // Centres that are still together here, at a billionth of the root, are as good as one point.
  constexpr int kDeepest = 30;
  // The centres within one cell width, and within kWellSeparated. Each limit is about one centre to
  // a cell.
  constexpr std::size_t kMostAdjacent = 12;
  constexpr std::size_t kMostAround = 300;
  if (node.candidates.size() <= summand_.leaf_size() || node.depth == kDeepest) return false;
  std::size_t adjacent = 0;
  std::size_t around = 0;
  for (const std::uint32_t index : node.candidates) {
    const double widths = node.box.distance_to(centres_[index].place) / node.box.size().x;
    adjacent += widths < 1 ? 1 : 0;
    around += widths < kWellSeparated ? 1 : 0;
  }
  return adjacent > kMostAdjacent || around > kMostAround;
}

}  // namespace rubbersheet
