#include "maps/types/piece_tree.h"

#include <numeric>

namespace rubbersheet {
namespace {

constexpr std::uint32_t kPiecesInALeaf = 6;

Point along_axis(Point axis, Point p) { return {dot(axis, p), cross(axis, p)}; }

}  // namespace

PieceTree::PieceTree(std::span<const Piece> pieces) : order_(pieces.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  // One outer piece among inner ones would blow up their bounds.
  const auto outer =
      std::ranges::partition(order_, [&](std::uint32_t i) { return !pieces[i].outer; });
  const auto inner = static_cast<std::uint32_t>(order_.size() - outer.size());
  build(pieces, 0, inner);
  build(pieces, inner, static_cast<std::uint32_t>(order_.size()));
}

void PieceTree::build(std::span<const Piece> pieces, std::uint32_t begin, std::uint32_t end) {
  if (begin == end) return;
  const std::span<std::uint32_t> members = std::span(order_).subspan(begin, end - begin);
  Point longest{};
  const std::array<Point, 4>& sample = pieces[members[members.size() / 2]].corners;
  for (std::size_t i = 0; i < sample.size(); ++i) {
    const Point edge = sample[(i + 1) % sample.size()] - sample[i];
    if (dot(edge, edge) > dot(longest, longest)) longest = edge;
  }
  Node upright{{1, 0}, {}, begin, end};
  Node turned{length(longest) > 0 ? (1 / length(longest)) * longest : upright.axis, {}, begin, end};
  Box origins;
  for (const std::uint32_t i : members) {
    origins.add(pieces[i].inside);
    for (const Point corner : pieces[i].corners) {
      upright.bounds.add(corner);
      turned.bounds.add(along_axis(turned.axis, corner));
    }
  }
  const auto area = [](const Node& node) { return node.bounds.size().x * node.bounds.size().y; };
  const std::size_t at = nodes_.size();
  nodes_.push_back(area(turned) < area(upright) ? turned : upright);
  // Against rounding, for a point on a piece's very edge.
  nodes_[at].bounds = nodes_[at].bounds.grown(1e-14 * upright.bounds.farthest_from({}));
  if (members.size() > kPiecesInALeaf) {
    const auto side = origins.size().x > origins.size().y ? &Point::x : &Point::y;
    const auto half = static_cast<std::uint32_t>(members.size() / 2);
    std::ranges::nth_element(members, members.begin() + half, {},
                             [&](std::uint32_t i) { return pieces[i].inside.*side; });
    build(pieces, begin, begin + half);
    build(pieces, begin + half, end);
  }
  nodes_[at].skip = static_cast<std::uint32_t>(nodes_.size());
}

std::vector<std::uint32_t> PieceTree::near(const Box& box) const {
  const Point middle = box.centre();
  const Point half = 0.5 * box.size();
  std::vector<std::uint32_t> found;
  for (std::uint32_t at = 0; at < nodes_.size();) {
    const Node& node = nodes_[at];
    const Point p = along_axis(node.axis, middle);
    const Point a{std::abs(node.axis.x), std::abs(node.axis.y)};
    const Point reach{a.x * half.x + a.y * half.y, a.y * half.x + a.x * half.y};
    const bool touches = Box{node.bounds.low - reach, node.bounds.high + reach}.contains(p);
    if (touches && node.skip == at + 1)
      found.insert(found.end(), order_.begin() + node.begin, order_.begin() + node.end);
    at = touches ? at + 1 : node.skip;
  }
  std::ranges::sort(found);
  return found;
}

}  // namespace rubbersheet
